import { join } from 'node:path';
import { z } from 'zod';
import type { SyncReport } from '../../../lib/contracts/pipes.ts';
import {
  intervalChoice,
  pipeStatus,
  runsKept,
  syncRun,
  type SyncRun,
} from '../../../lib/contracts/syncing.ts';
import { ShenasError } from '../../../lib/errors.ts';
import type { Home } from '../../../lib/home.ts';
import { SyncFailure } from '../live/sync-failure.ts';
import { pipeRecordsIn, type PipeRecords } from '../pipes/records.ts';
import { msToInstant } from './clock.ts';

/** All that the scheduler remembers of one live pipe. */
const syncRecord = pipeStatus.pick({ lastSuccessAt: true, lastFailure: true }).extend({
  choice: intervalChoice,
  /** The wait for the next run: when it began, and after what. */
  wait: z.object({ fromMs: z.number(), after: z.enum(['set-up', 'success', 'failure', 'interruption']) }),
  /** In a row, since the last run that stored rows. */
  failures: z.int(),
  needsSignIn: z.boolean(),
  /** A sync has worked since the last sign-out. */
  hasWorked: z.boolean(),
  /** On disk during a run, so that the next start learns of a crash. */
  running: syncRun.pick({ trigger: true, startedAt: true }).nullable(),
  runs: z.array(syncRun),
});
export type SyncRecord = z.infer<typeof syncRecord>;
export type Ending = Omit<SyncRun, 'trigger' | 'startedAt' | 'finishedAt'>;

/** All of a pipe's runs must fit in one bus message. */
const historyCharacters = 200_000;
const notesKept = 20;

export function syncRecordsIn(home: Pick<Home, 'state'>): PipeRecords<SyncRecord> {
  return pipeRecordsIn(join(home.state, 'syncs'), syncRecord);
}

export function createRecord(nowMs: number): SyncRecord {
  return {
    choice: 'default',
    wait: { fromMs: nowMs, after: 'set-up' },
    failures: 0,
    needsSignIn: false,
    hasWorked: false,
    running: null,
    lastSuccessAt: null,
    lastFailure: null,
    runs: [],
  };
}

export function reportToEnding(report: SyncReport): Ending {
  return { ...report, outcome: 'ok', error: null };
}

export function errorToEnding(error: unknown, isStopping: boolean): Ending {
  const failure = error instanceof SyncFailure ? error : null;
  return {
    ...(failure?.report ?? { resources: [], notes: [] }),
    outcome: failure?.needsSignIn ? 'needs-sign-in' : isStopping ? 'interrupted' : 'failed',
    // Only an expected failure's message has had the credentials taken out.
    error: error instanceof ShenasError ? error.message : 'The sync failed. See `shenasctl logs ingestion`.',
  };
}

/** The record once its running sync has ended. */
export function afterRun(record: SyncRecord, ending: Ending, nowMs: number): SyncRecord {
  if (!record.running) return record;
  const at = msToInstant(nowMs);
  const notes = ending.notes.slice(0, notesKept);
  const runs = newest([{ ...record.running, ...ending, notes, finishedAt: at }, ...record.runs]);
  const ended = { ...record, running: null, runs };
  if (ending.outcome === 'interrupted') return { ...ended, wait: { fromMs: nowMs, after: 'interruption' } };
  if (ending.error === null) {
    const wait = { fromMs: nowMs, after: 'success' } as const;
    return { ...ended, wait, failures: 0, needsSignIn: false, hasWorked: true, lastSuccessAt: at };
  }
  // A backfill that is throttled or runs out of time is getting on, and should not wait ever longer.
  const gotOn = ending.resources.some(({ added }) => added > 0);
  return {
    ...ended,
    wait: { fromMs: nowMs, after: 'failure' },
    failures: gotOn ? 1 : record.failures + 1,
    needsSignIn: record.needsSignIn || ending.outcome === 'needs-sign-in',
    lastFailure: { at, error: ending.error },
  };
}

/** A second crash in a row counts as a failure, since the sync may be what brings the service down. */
export function afterCrash(record: SyncRecord, nowMs: number): SyncRecord {
  if (!record.running) return record;
  const outcome = record.runs[0]?.finishedAt === null ? 'failed' : 'interrupted';
  const error = 'shenas died during the sync. The next one goes on from there.';
  const ended = afterRun(record, { resources: [], notes: [], outcome, error }, nowMs);
  return {
    ...ended,
    runs: ended.runs.map((run, index) => (index === 0 ? { ...run, finishedAt: null } : run)),
  };
}

function newest(runs: SyncRun[]): SyncRun[] {
  let characters = 0;
  return runs
    .slice(0, runsKept)
    .filter((run, index) => (characters += JSON.stringify(run).length) < historyCharacters || index === 0);
}
