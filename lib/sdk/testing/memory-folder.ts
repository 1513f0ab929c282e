import type { Folder, FolderEntry } from '../folder.ts';

/** Contents by path, such as `Daily/2026-01-05.md`. */
export type TestFolder = Record<string, string | Uint8Array>;

export function filesToFolder(files: TestFolder): Folder {
  return {
    async list(path = '') {
      const prefix = path && `${path}/`;
      const entryByName = new Map<string, FolderEntry>();
      for (const file of Object.keys(files).toSorted()) {
        if (!file.startsWith(prefix)) continue;
        const [name = '', below] = file.slice(prefix.length).split('/');
        entryByName.set(name, { name, kind: below === undefined ? 'file' : 'folder' });
      }
      return path && entryByName.size === 0 ? null : [...entryByName.values()];
    },
    read: async (path) => (Object.hasOwn(files, path) ? Buffer.from(files[path] ?? '') : null),
  };
}
