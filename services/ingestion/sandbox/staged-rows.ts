import { appendFileSync } from 'node:fs';
import { mkdir, open, statfs, type FileHandle } from 'node:fs/promises';
import { join } from 'node:path';
import { ShenasError } from '../../../lib/errors.ts';

export interface StagedRows {
  append(lines: Uint8Array): Promise<void>;
  /** Ends the file in hand. Later rows start another. */
  cut(): Promise<{ stagedFile: string; isEmpty: boolean }>;
  close(): Promise<void>;
}

/** The files of one run's rows. Their names are never the pipe's, and they leave half of the free space. */
export async function stageRowsIn(folder: string): Promise<StagedRows> {
  await mkdir(folder, { recursive: true });
  const { bavail, bsize } = await statfs(folder);
  // Some network and FUSE file systems report no space at all.
  let room = (bavail * bsize) / 2 || Infinity;
  let count = 0;
  let file: FileHandle | undefined;
  const path = (): string => join(folder, `${count}.ndjson`);

  async function close(): Promise<void> {
    await file?.close();
    file = undefined;
  }

  return {
    async append(lines) {
      if (lines.length === 0) return;
      room -= lines.length;
      if (room < 0) throw new ShenasError('limit', 'The disk is nearly full. Make room and try again.');
      file ??= await open(path(), 'w', 0o600);
      // The pipe waits for this write, and a trip through the thread pool takes longer than the write itself.
      appendFileSync(file.fd, lines);
    },
    async cut() {
      const staged = { stagedFile: path(), isEmpty: !file };
      file ??= await open(path(), 'w', 0o600);
      await close();
      count++;
      return staged;
    },
    close,
  };
}
