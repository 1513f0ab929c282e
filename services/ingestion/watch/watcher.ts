import { watch } from 'node:fs';
import { realpath, stat } from 'node:fs/promises';
import { homedir } from 'node:os';
import { isAbsolute, resolve } from 'node:path';
import type { Params } from '../../../lib/contracts/index.ts';
import type { WatchedFolder } from '../../../lib/contracts/syncing.ts';
import { ShenasError } from '../../../lib/errors.ts';
import { isWithin } from '../pipes/folders.ts';
import { watchFolder, type FolderWatch, type FolderWatchParts } from './folder-watch.ts';
import type { FolderRecord, WatchList } from './watch-list.ts';

export interface Watcher {
  /** Takes up the stored folders. Throws, as the others then do, while their list is damaged. */
  start(): Promise<void>;
  list(): Promise<WatchedFolder[]>;
  add(params: Params<'ingestion.watchFolder'>): Promise<WatchedFolder>;
  remove(path: string): Promise<void>;
  stop(): void;
}

export interface WatcherParts extends Omit<FolderWatchParts, 'save'> {
  stored: WatchList;
  checkOptions(options: FolderRecord['options']): Promise<void>;
}

export function createWatcher({ stored, checkOptions, ...parts }: WatcherParts): Watcher {
  let watches: FolderWatch[] | undefined;
  const begin = (record: FolderRecord): FolderWatch => watchFolder(record, { ...parts, save });
  const all = (): FolderWatch[] => (watches ??= stored.read().map(begin));

  function save(): void {
    stored.write(all().map(({ record }) => record));
  }

  /** On disk first, so that a failure to write changes nothing. */
  function replace(old: FolderWatch | undefined, ...added: FolderRecord[]): FolderWatch[] {
    const kept = all().filter((each) => each !== old);
    stored.write([...kept.map(({ record }) => record), ...added]);
    old?.stop();
    const begun = added.map(begin);
    watches = [...kept, ...begun];
    parts.onChange();
    return begun;
  }

  return {
    start: async () => void all(),
    list: async () => Promise.all(all().map((each) => each.describe())),

    async add({ path: given, options }) {
      const path = await checkFolder(expandHome(given), parts.homeFolder);
      await checkOptions(options);
      const other = all().find(({ record }) => isWithin(path, record.path) || isWithin(record.path, path));
      if (other && other.record.path !== path) {
        const problem = `${path} overlaps ${other.record.path}, which is watched with its subfolders`;
        throw new ShenasError('invalid', `${problem}. Stop that with \`shenasctl watch remove\` first.`);
      }
      const done = Object.entries(other?.record.triedByPath ?? {}).filter(
        ([, file]) => file.status !== 'failed',
      );
      const lastImportAt = other?.record.lastImportAt ?? null;
      const [begun] = replace(other, { path, options, lastImportAt, triedByPath: Object.fromEntries(done) });
      return (begun as FolderWatch).describe();
    },

    async remove(given) {
      const path = expandHome(given);
      const spellings = [resolve(path), await realpath(path).catch(() => null)];
      const found = all().find(({ record }) => spellings.includes(record.path));
      if (!found)
        throw new ShenasError('not-found', `${given} is not watched. See \`shenasctl watch list\`.`);
      replace(found);
    },

    stop: () => watches?.forEach((each) => each.stop()),
  };
}

/** Only hastens the next look, so a folder that cannot be listened to loses nothing. */
export function listenToFolder(folder: string, onEvent: () => void): () => void {
  try {
    const listener = watch(folder, { persistent: false }, onEvent).on('error', onEvent);
    return () => listener.close();
  } catch {
    return () => undefined;
  }
}

/** A path typed in the dashboard has passed through no shell. */
function expandHome(path: string): string {
  return path.replace(/^~(?=\/)/, () => homedir());
}

async function checkFolder(given: string, homeFolder: string): Promise<string> {
  if (!isAbsolute(given))
    throw new ShenasError('invalid', `${given} is relative. Give the folder's full path.`);
  const path = await realpath(given).catch(() => {
    throw new ShenasError('invalid', `There is no folder ${given} that shenas may read. Check the path.`);
  });
  if (!(await stat(path)).isDirectory()) {
    throw new ShenasError('invalid', `${given} is not a folder. Import one file with \`shenasctl import\`.`);
  }
  if (isWithin(homeFolder, path)) {
    throw new ShenasError('invalid', `${given} is shenas's own, and holds no exports. Watch another folder.`);
  }
  return path;
}
