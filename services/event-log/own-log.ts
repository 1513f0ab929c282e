import { randomBytes } from 'node:crypto';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { writeFileDurably } from '../../lib/durable-file.ts';
import { isDiskFull } from '../../lib/errors.ts';
import { folderIdentity, type Home } from '../../lib/home.ts';

const lastAppend = z.object({
  log: z.string(),
  seq: z.int(),
  device: z.string(),
  /** Another copy of this home may have gone on with that log. */
  ended: z.boolean().optional(),
  /** A second copy of that event's record, the one that a torn write is likeliest to take. */
  line: z.string().optional(),
});
export type LastAppend = z.infer<typeof lastAppend>;

/** Where this home last appended, kept apart from the log so that it can tell when the log has changed. */
export interface OwnLog {
  recall(): LastAppend | null;
  /** Also in a copy of the home, of which the record is as true. */
  recallRecord?(): Pick<LastAppend, 'log' | 'line'> | null;
  remember(last: LastAppend): void;
  newId(): string;
}

const ownLogFile = lastAppend.extend({
  format: z.literal(1),
  folder: z.string(),
  stamp: z.string().optional(),
});

/**
 * A cloned or restored home must start a new log, or it would fork the old one. A copy is told by its folder,
 * and a restore in place by the change time of the headers, which no tool can set. A needless new log does no harm.
 */
export function ownLogOf(home: Home): OwnLog {
  const path = join(home.state, 'own-log.json');
  const folder = folderIdentity(home.eventLog);
  const stampOf = (log: string): string | undefined =>
    statSync(join(home.eventLog, log, 'headers.log'), {
      bigint: true,
      throwIfNoEntry: false,
    })?.ctimeNs.toString();
  const read = (): z.infer<typeof ownLogFile> | undefined => {
    try {
      return existsSync(path) ? ownLogFile.safeParse(JSON.parse(readFileSync(path, 'utf8'))).data : undefined;
    } catch (error) {
      if (error instanceof SyntaxError) return undefined;
      throw error;
    }
  };
  return {
    recallRecord: () => read() ?? null,
    recall() {
      const stored = read();
      if (stored?.folder !== folder) return null;
      const restored = stored.stamp !== undefined && stored.stamp !== stampOf(stored.log);
      return lastAppend.parse(restored ? { ...stored, ended: true } : stored);
    },
    remember(last) {
      try {
        writeFileDurably(path, JSON.stringify({ format: 1, ...last, folder, stamp: stampOf(last.log) }));
      } catch (error) {
        // The event is on disk, so its write has not failed. The stale stamp starts a new log at the next start.
        if (!isDiskFull(error) || last.ended) throw error;
      }
    },
    newId: () => randomBytes(16).toString('hex'),
  };
}
