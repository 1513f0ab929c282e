import { randomBytes } from 'node:crypto';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { writeFileDurably } from '../../lib/durable-file.ts';
import type { Home } from '../../lib/home.ts';

const ownLogFile = z.object({ format: z.literal(1), id: z.string(), folder: z.string() });

/**
 * The log that this home appends to. A copy of the log folder has another inode and birth time, so a cloned
 * or restored home starts a new log and does not fork the old one. A needless new log does no harm.
 */
export function chooseOwnLogId(home: Home): string {
  const path = join(home.state, 'own-log.json');
  const { ino, birthtimeNs } = statSync(home.eventLog, { bigint: true });
  const folder = `${ino}:${birthtimeNs}`;
  if (existsSync(path)) {
    const stored = ownLogFile.parse(JSON.parse(readFileSync(path, 'utf8')));
    if (stored.folder === folder && existsSync(join(home.eventLog, stored.id))) return stored.id;
  }
  const id = randomBytes(16).toString('hex');
  writeFileDurably(path, JSON.stringify({ format: 1, id, folder }));
  return id;
}
