/** Read-only access to a folder that the person named. Every path is judged by where it really leads. */
import { constants, realpathSync, statSync } from 'node:fs';
import { open, readdir, realpath } from 'node:fs/promises';
import { isAbsolute, join, relative, sep } from 'node:path';
import type { Folder, FolderEntry } from '../../../lib/sdk/folder.ts';
import { InputError } from '../../../lib/sdk/input-error.ts';

const maxFileBytes = 16 * 2 ** 20;
const codeOf = (error: unknown): string => (error as NodeJS.ErrnoException).code ?? '';

export function isWithin(folder: string, path: string): boolean {
  const steps = relative(folder, path);
  return !isAbsolute(steps) && steps.split(sep)[0] !== '..';
}

/** Where the folder really is, or null if a pipe may not be given it. */
export function resolveFolder(path: string, homeFolder: string): string | null {
  try {
    const root = realpathSync.native(path);
    const isAllowed = isAbsolute(path) && !isWithin(realpathSync.native(homeFolder), root);
    return isAllowed && statSync(root).isDirectory() ? root : null;
  } catch {
    return null;
  }
}

export function openFolder(named: string, homeFolder: string): Folder {
  const root = resolveFolder(named, homeFolder);
  if (root === null) {
    throw new InputError(
      `The folder ${named} is gone, or cannot be read`,
      "Connect its disk, or give its new place in the pipe's settings",
    );
  }
  const home = realpathSync.native(homeFolder);

  const at = async <Found>(path: string, use: (real: string) => Promise<Found>): Promise<Found | null> => {
    const outside = new InputError(
      `"${path}" leads outside what the pipe may read in ${named}`,
      'Move it into that folder, or name the folder that holds it',
    );
    // Before the disk is asked, so that the answer does not tell what exists elsewhere.
    const wanted = join(root, path);
    if (isAbsolute(path) || !isWithin(root, wanted) || isWithin(home, wanted)) throw outside;
    try {
      const real = await realpath(wanted);
      if (!isWithin(root, real) || isWithin(home, real)) throw outside;
      return await use(real);
    } catch (error) {
      if (error instanceof InputError) throw error;
      if (['ENOENT', 'ENOTDIR'].includes(codeOf(error))) return null;
      throw new InputError(`${wanted} cannot be read (${codeOf(error)})`, 'Check its permissions');
    }
  };

  return {
    list: (path = '') => at(path, (real) => listEntries(real, home)),
    read: (path) => at(path, readPlainFile),
  };
}

async function listEntries(folder: string, home: string): Promise<FolderEntry[]> {
  return (await readdir(folder, { withFileTypes: true }))
    .filter(({ name }) => join(folder, name) !== home)
    .map((entry): FolderEntry => ({
      name: entry.name,
      kind: entry.isFile() ? 'file' : entry.isDirectory() ? 'folder' : 'other',
    }))
    .toSorted((a, b) => (a.name < b.name ? -1 : 1));
}

async function readPlainFile(path: string): Promise<Uint8Array | null> {
  // Opening a named pipe would otherwise wait for its writer.
  const file = await open(path, constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK);
  try {
    const stats = await file.stat();
    if (!stats.isFile()) return null;
    if (stats.size <= maxFileBytes) return await file.readFile();
    throw new InputError(`${path} is larger than 16 MiB`, 'Split it, or move it out of the folder');
  } finally {
    await file.close();
  }
}
