import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { watchedFolder } from '../../../lib/contracts/syncing.ts';
import { writeFileDurably } from '../../../lib/durable-file.ts';
import { ShenasError } from '../../../lib/errors.ts';

/** What came of a file as it was at `stamp`. */
const triedFile = z.object({
  stamp: z.string(),
  status: z.enum(['imported', 'skipped', 'failed']),
  error: z.string().optional(),
  option: z.string().optional(),
});
export type TriedFile = z.infer<typeof triedFile>;

const folderRecord = watchedFolder
  .pick({ path: true, options: true, lastImportAt: true })
  .extend({ triedByPath: z.record(z.string(), triedFile) });
export type FolderRecord = z.infer<typeof folderRecord>;

const format = 1;
const listFile = z.object({ format: z.literal(format), folders: z.array(folderRecord) });

export interface WatchList {
  read(): FolderRecord[];
  write(folders: FolderRecord[]): void;
}

export function watchListIn(stateFolder: string): WatchList {
  const path = join(stateFolder, 'watched.json');
  return {
    read() {
      if (!existsSync(path)) return [];
      const text = readFileSync(path, 'utf8');
      try {
        return listFile.parse(JSON.parse(text)).folders;
      } catch {
        const cure = 'Delete it and add the folders again: nothing comes in twice.';
        throw new ShenasError('corrupt', `${path} is damaged, or from a newer shenas. ${cure}`);
      }
    },
    write: (folders) => writeFileDurably(path, JSON.stringify({ format, folders })),
  };
}
