import { lstat, readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { hasCode, messageOf } from '../../../lib/errors.ts';

export interface Scan {
  /** Each file's size, time of change and permissions, by its path. */
  stampByPath: Map<string, string>;
  isMissing: boolean;
  /** Why the scan is not whole, and the cure. */
  problem: string | null;
}

const maxEntries = 20_000;
const hidden = /^(\.|~\$|(__MACOSX|Thumbs\.db|desktop\.ini)$)/i;
const partial = /(\.(crdownload|part|partial|filepart|download|opdownload|tmp|temp|aria2|!qb|!ut)|~)$/i;

/** The finished files in a folder and below it. Links are not followed, so nothing outside it is read. */
export async function scanFolder(root: string, homeFolder: string): Promise<Scan> {
  const scan: Scan = { stampByPath: new Map(), isMissing: false, problem: null };
  let entriesLeft = maxEntries;

  async function visit(path: string): Promise<void> {
    const stats = await lstat(path);
    // A browser makes an empty file to hold the name of a download.
    if (stats.isFile() && stats.size > 0)
      scan.stampByPath.set(path, `${stats.size} ${stats.mtimeMs} ${stats.mode}`);
    else if (stats.isDirectory() && path !== homeFolder) await visitFolder(path);
  }

  async function visitFolder(folder: string): Promise<void> {
    const names = (await readdir(folder)).toSorted();
    const unfinished = new Set(
      names.flatMap((name) => (/\.(part|aria2)$/i.test(name) ? name.replace(partial, '') : [])),
    );
    for (const name of names) {
      if (hidden.test(name) || partial.test(name) || unfinished.has(name)) continue;
      if (entriesLeft-- <= 0) {
        const problem = `${root} holds more than ${maxEntries.toLocaleString('en')} files, and the rest are not seen`;
        scan.problem = `${problem}. Watch a smaller folder.`;
        return;
      }
      const path = join(folder, name);
      await visit(path).catch((error: unknown) => {
        if (!hasCode(error, 'ENOENT')) scan.problem ??= unreadable(path, error);
      });
    }
  }

  await visitFolder(root).catch((error: unknown) => {
    scan.isMissing = hasCode(error, 'ENOENT') || hasCode(error, 'ENOTDIR');
    scan.problem = scan.isMissing
      ? `${root} is not there. Put it back or connect its disk, or stop with \`shenasctl watch remove\`.`
      : unreadable(root, error);
  });
  return scan;
}

function unreadable(path: string, error: unknown): string {
  return `${path} cannot be read (${messageOf(error)}). Check its permissions and its disk.`;
}
