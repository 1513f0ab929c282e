import type { WatchedFolder } from '../../../lib/contracts/syncing.ts';
import { messageOf } from '../../../lib/errors.ts';
import { minuteMs, msToInstant, type Clock } from '../schedule/clock.ts';
import { importFiles, type Imports } from './import-files.ts';
import { scanFolder, type Scan } from './scan.ts';
import type { FolderRecord } from './watch-list.ts';

export interface FolderWatch {
  record: FolderRecord;
  /** As the folder is on disk now. */
  describe(): Promise<WatchedFolder>;
  stop(): void;
}

export interface FolderWatchParts {
  imports: Imports;
  clock: Clock;
  homeFolder: string;
  /** Calls back when the system tells of a change in the folder, which it may not. Returns how to stop. */
  listen(folder: string, onEvent: () => void): () => void;
  /** The record has changed. */
  save(): void;
  onChange(): void;
}

/** An import that failed as a whole. Its files wait, and hold up no others. */
interface Trouble {
  advice: string;
  times: number;
  retryAtMs: number;
  stampByPath: Map<string, string>;
}

/** A file is finished when two looks this far apart find it the same. */
export const settleMs = 5_000;
/** Finds what no event tells of: subfolders, network shares, a disk that is back. */
const idleMs = minuteMs;
const longestRetryMs = 6 * 60 * minuteMs;
const filesInRun = 500;
const failuresShown = 10;
const absentFilesKept = 5_000;

/** Imports each file of one folder when it has stopped changing. It only ever reads the folder. */
export function watchFolder(record: FolderRecord, parts: FolderWatchParts): FolderWatch {
  const { imports, clock, homeFolder, listen, save, onChange } = parts;
  let before = new Map<string, string>();
  let activity: 'idle' | 'looking' | 'importing' | 'stopped' = 'looking';
  let trouble: Trouble | null = null;
  let announced = '';
  let stopListening = (): void => undefined;
  let cancel = clock.after(0, look);

  function untried({ stampByPath }: Scan): [string, string][] {
    return [...stampByPath].filter(([path, stamp]) => record.triedByPath[path]?.stamp !== stamp);
  }

  function become(next: typeof activity): boolean {
    if (activity !== 'stopped') activity = next;
    return activity === next;
  }

  async function look(): Promise<void> {
    if (!become('looking')) return;
    // Anew each time, since a folder that was replaced tells its old listener nothing.
    stopListening();
    let hasHeard = false;
    stopListening = listen(record.path, () => {
      if (!hasHeard && activity === 'idle' && before.size === 0) lookAfter(1_000);
      hasHeard = true;
    });
    const scan = await scanFolder(record.path, homeFolder);
    const waiting = untried(scan);
    if (!waiting.some(isInTrouble)) trouble = null;
    const due = waiting.filter((file) => !isInTrouble(file) || clock.now() >= (trouble?.retryAtMs ?? 0));
    const ready = due.filter(([path, stamp]) => before.get(path) === stamp).slice(0, filesInRun);
    before = new Map(due);
    if (ready.length > 0 && become('importing')) await bringIn(ready, scan);
    if (!become('idle')) return;
    announce(scan);
    lookAfter(due.length > 0 || hasHeard ? settleMs : idleMs);
  }

  function isInTrouble([path, stamp]: [string, string]): boolean {
    return trouble?.stampByPath.get(path) === stamp;
  }

  function lookAfter(ms: number): void {
    cancel();
    cancel = clock.after(ms, look);
  }

  async function bringIn(files: [string, string][], scan: Scan): Promise<void> {
    announce(scan);
    try {
      const tried = await importFiles(imports, files, record.options);
      const known = Object.entries({ ...record.triedByPath, ...tried });
      // Some absent files are remembered, since the folder of a disk that is away looks empty.
      const absent = known.filter(([path]) => !scan.stampByPath.has(path)).slice(-absentFilesKept);
      const present = known.filter(([path]) => scan.stampByPath.has(path));
      record.triedByPath = Object.fromEntries([...absent, ...present]);
      if (Object.values(tried).some(({ status }) => status === 'imported')) {
        record.lastImportAt = msToInstant(clock.now());
      }
      save();
      if (!untried(scan).some(isInTrouble)) trouble = null;
    } catch (error) {
      const times = (trouble?.times ?? 0) + 1;
      const retryAtMs = clock.now() + Math.min(idleMs * 2 ** (times - 1), longestRetryMs);
      const stampByPath = new Map([...(trouble?.stampByPath ?? []), ...files]);
      trouble = { advice: messageOf(error), times, retryAtMs, stampByPath };
    }
  }

  function describe(scan: Scan): WatchedFolder {
    const { triedByPath, ...rest } = record;
    const tried = [...scan.stampByPath].flatMap(([file, stamp]) =>
      triedByPath[file]?.stamp === stamp ? [{ file, ...triedByPath[file] }] : [],
    );
    const failures = tried.flatMap(({ file, error, option }) => (error ? [{ file, error, option }] : []));
    const advice = scan.problem ?? trouble?.advice ?? null;
    const health = advice !== null || failures.length > 0 ? 'failing' : 'ok';
    return {
      ...rest,
      state: scan.isMissing ? 'missing' : activity === 'importing' ? 'importing' : health,
      advice,
      imported: tried.filter(({ status }) => status === 'imported').length,
      waiting: scan.stampByPath.size - tried.length,
      failed: failures.length,
      failures: failures.slice(0, failuresShown),
    };
  }

  function announce(scan: Scan): void {
    const summary = JSON.stringify(describe(scan));
    if (summary !== announced) onChange();
    announced = summary;
  }

  return {
    record,
    describe: async () => describe(await scanFolder(record.path, homeFolder)),
    stop() {
      activity = 'stopped';
      cancel();
      stopListening();
    },
  };
}
