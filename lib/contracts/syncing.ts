import { z } from 'zod';
import { action, nothing } from './action.ts';
import { importOptions } from './import-options.ts';
import { syncReport } from './pipes.ts';
import { pluginId } from './plugin-manifest.ts';

const pipeName = pluginId.pick({ name: true });
const instant = z.iso.datetime();

export const runsKept = 50;
export const longestIntervalMinutes = 365 * 24 * 60;

/** After a failure, the counts are of the rows that were stored before it. */
export const syncRun = syncReport.extend({
  trigger: z.enum(['manual', 'schedule']),
  startedAt: instant,
  /** Null when shenas died during the run. */
  finishedAt: instant.nullable(),
  outcome: z.enum(['ok', 'failed', 'needs-sign-in', 'interrupted']),
  error: z.string().nullable(),
});
export type SyncRun = z.infer<typeof syncRun>;

/** Minutes between syncs, none, or what the pipe's author suggests. */
export const intervalChoice = z.union([
  z.int().positive().max(longestIntervalMinutes),
  z.enum(['off', 'default']),
]);
export type IntervalChoice = z.infer<typeof intervalChoice>;

export const pipeSchedule = z.object({
  choice: intervalChoice,
  /** The interval in effect; null when it is off. */
  minutes: z.int().nullable(),
  defaultMinutes: z.int(),
  leastMinutes: z.int(),
  /** Null when it is off, runs now, is not set up or needs a sign-in. */
  nextRunAt: instant.nullable(),
});
export type PipeSchedule = z.infer<typeof pipeSchedule>;

export const pipeStatus = z.object({
  name: z.string(),
  title: z.string(),
  /** Null for a pipe that does not load. */
  input: z.enum(['files', 'live']).nullable(),
  state: z.enum(['ok', 'running', 'not-set-up', 'stale', 'failing', 'needs-sign-in']),
  /** Why the state is neither `ok` nor `running`, and the cure. */
  advice: z.string().nullable(),
  /** The end of the last sync or import that went well. */
  lastSuccessAt: instant.nullable(),
  /** Stays after a later success. */
  lastFailure: z.object({ at: instant, error: z.string() }).nullable(),
  /** The last day for which it has a canonical row, from any device. */
  newestDate: z.string().nullable(),
  /** Live pipes only. */
  schedule: pipeSchedule.nullable(),
  lastRun: syncRun.nullable(),
});
export type PipeStatus = z.infer<typeof pipeStatus>;

export const watchedFolder = z.object({
  path: z.string(),
  options: importOptions,
  state: z.enum(['ok', 'importing', 'failing', 'missing']),
  /** What is wrong with the folder as a whole, and the cure. */
  advice: z.string().nullable(),
  lastImportAt: instant.nullable(),
  /** Counts of files. */
  imported: z.int(),
  waiting: z.int(),
  failed: z.int(),
  /** The first few. `option` is the import option that would settle one. */
  failures: z.array(z.object({ file: z.string(), error: z.string(), option: z.string().optional() })),
});
export type WatchedFolder = z.infer<typeof watchedFolder>;

const folderPath = z.object({ path: z.string().min(1).max(4_096) });

export const syncingActions = {
  /** Of every installed pipe, or of the one named. */
  'ingestion.getStatus': action(
    pipeName.partial(),
    z.object({ pipes: z.array(pipeStatus), watched: z.array(watchedFolder) }),
    120_000,
  ),
  /** Newest first. */
  'ingestion.listSyncs': action(
    pipeName.extend({ limit: z.int().min(1).max(runsKept).default(runsKept) }),
    z.object({ runs: z.array(syncRun) }),
  ),
  'ingestion.getSchedule': action(pipeName, pipeSchedule),
  'ingestion.setSchedule': action(pipeName.extend({ choice: intervalChoice }), pipeSchedule),
  'ingestion.listWatched': action(nothing, z.array(watchedFolder), 60_000),
  /** For a folder that is watched already, replaces its options and tries its failed files again. */
  'ingestion.watchFolder': action(
    folderPath.extend({ options: importOptions.default({}) }),
    watchedFolder,
    60_000,
  ),
  'ingestion.unwatchFolder': action(folderPath, nothing, 60_000),
};

export const syncingEvents = {
  /** A pipe's status, runs or schedule, or a watched folder, is not as it was. */
  'ingestion.changed': nothing,
};
