import { randomBytes } from 'node:crypto';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { writeFileDurably } from '../../lib/durable-file.ts';
import type { Home } from '../../lib/home.ts';

const lastAppend = z.object({ log: z.string(), seq: z.int(), device: z.string() });
export type LastAppend = z.infer<typeof lastAppend>;

/** Where this home last appended, kept apart from the log so that it can tell when the log has changed. */
export interface OwnLog {
  recall(): LastAppend | null;
  remember(last: LastAppend): void;
  newId(): string;
}

const ownLogFile = lastAppend.extend({ format: z.literal(1), folder: z.string() });

/**
 * A copy of the log folder has another inode and birth time, so a cloned or restored home recalls nothing,
 * starts a new log and does not fork the old one. A needless new log does no harm.
 */
export function ownLogOf(home: Home): OwnLog {
  const path = join(home.state, 'own-log.json');
  const { ino, birthtimeNs } = statSync(home.eventLog, { bigint: true });
  const folder = `${ino}:${birthtimeNs}`;
  return {
    recall() {
      const stored = existsSync(path)
        ? ownLogFile.safeParse(JSON.parse(readFileSync(path, 'utf8'))).data
        : null;
      return stored?.folder === folder ? lastAppend.parse(stored) : null;
    },
    remember: (last) => writeFileDurably(path, JSON.stringify({ format: 1, ...last, folder })),
    newId: () => randomBytes(16).toString('hex'),
  };
}
