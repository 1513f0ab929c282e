import { randomUUID } from 'node:crypto';
import { closeSync, fsyncSync, linkSync, openSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { hasCode } from './errors.ts';

/** After a crash the file is whole, old or new. With `keepExisting`, the first of two racing writers wins. */
export function writeFileDurably(
  path: string,
  content: string | Uint8Array,
  { keepExisting = false }: { keepExisting?: boolean } = {},
): void {
  const draft = `${path}.${randomUUID()}.draft`;
  try {
    writeFileSync(draft, content, { mode: 0o600, flush: true });
    (keepExisting ? linkSync : renameSync)(draft, path);
  } catch (error) {
    if (!(keepExisting && hasCode(error, 'EEXIST'))) throw error;
  } finally {
    rmSync(draft, { force: true });
  }
  syncFolder(dirname(path));
}

export function syncFolder(folder: string): void {
  // Windows cannot open a folder, and journals its entries anyway.
  if (process.platform === 'win32') return;
  const descriptor = openSync(folder, 'r');
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}
