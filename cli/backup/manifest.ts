import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { ShenasError } from '../../lib/errors.ts';
import { notABackup } from './archive.ts';

const name = 'backup.json';
const format = 1;

const manifest = z.object({ createdAt: z.iso.datetime(), events: z.int() });
export type Manifest = z.infer<typeof manifest>;

export function writeManifest(folder: string, content: Manifest): void {
  writeFileSync(join(folder, name), JSON.stringify({ format, ...content }), { mode: 0o600 });
}

/** `file` is the backup that was unpacked into `folder`. */
export function readManifest(folder: string, file: string): Manifest {
  let content: { format?: unknown } | null;
  try {
    content = JSON.parse(readFileSync(join(folder, name), 'utf8')) as typeof content;
  } catch {
    throw notABackup(file);
  }
  if (Number(content?.format) > format) {
    throw new ShenasError('invalid', `${file} was written by a newer shenas. Upgrade, and restore it again.`);
  }
  const found = manifest.safeParse(content).data;
  if (!found) throw notABackup(file);
  return found;
}
