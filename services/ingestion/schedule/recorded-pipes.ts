import type { Params } from '../../../lib/contracts/index.ts';
import type { SyncReport } from '../../../lib/contracts/pipes.ts';
import type { SyncRun } from '../../../lib/contracts/syncing.ts';
import { createSerial, type Serial } from '../../../lib/serial.ts';
import type { LivePipes } from '../live/live-pipes.ts';
import { msToInstant, type Clock } from './clock.ts';
import { afterRun, errorToEnding, reportToEnding, type Ending, type SyncRecord } from './record.ts';
import type { Entry, Roster } from './roster.ts';

export interface RecordedPipes extends LivePipes {
  /** Whether a sync of the pipe runs, or waits to. */
  isBusy(name: string): boolean;
  syncOnSchedule(name: string): Promise<SyncReport>;
}

/** The live pipes, with each sync and each change of credentials noted in the pipe's record. */
export function recordPipes(
  live: LivePipes,
  roster: Roster,
  clock: Clock,
  onChange: () => void,
): RecordedPipes {
  const queueByPipe = new Map<string, { serial: Serial; length: number }>();
  /** Pipes that got new credentials during a run, whose refusal would be of the old ones. */
  const signedInAnew = new Set<string>();
  let isStopping = false;

  async function entryOf(name: string): Promise<Entry | undefined> {
    await roster.refresh();
    return roster.find(name);
  }

  async function run(params: Params<'ingestion.syncPipe'>, trigger: SyncRun['trigger']): Promise<SyncReport> {
    const entry = await entryOf(params.name);
    if (!entry) return live.syncPipe(params);
    signedInAnew.delete(params.name);
    roster.update(entry, { running: { trigger, startedAt: msToInstant(clock.now()) } });
    onChange();
    const end = (ending: Ending): void => {
      const ended = afterRun(entry.record, ending, clock.now());
      roster.update(entry, signedInAnew.has(params.name) ? { ...ended, ...freshStart() } : ended);
    };
    try {
      const report = await live.syncPipe(params);
      end(reportToEnding(report));
      return report;
    } catch (error) {
      end(errorToEnding(error, isStopping));
      throw error;
    }
  }

  function enqueue(params: Params<'ingestion.syncPipe'>, trigger: SyncRun['trigger']): Promise<SyncReport> {
    const queue = queueByPipe.get(params.name) ?? { serial: createSerial(), length: 0 };
    queueByPipe.set(params.name, queue);
    queue.length++;
    return queue
      .serial(() => run(params, trigger))
      .finally(() => {
        if (--queue.length === 0) queueByPipe.delete(params.name);
        onChange();
      });
  }

  function freshStart(): Pick<SyncRecord, 'wait' | 'failures' | 'needsSignIn'> {
    return { wait: { fromMs: clock.now(), after: 'set-up' }, failures: 0, needsSignIn: false };
  }

  return {
    ...live,
    isBusy: (name) => queueByPipe.has(name),
    syncPipe: (params) => enqueue(params, 'manual'),
    syncOnSchedule: (name) => enqueue({ name, full: false }, 'schedule'),

    async configurePipe(params) {
      const entry = await entryOf(params.name);
      const form = await live.configurePipe(params);
      const isSignIn =
        Object.keys(params.credentials).length > 0 ||
        form.settings.some(({ name, type }) => type === 'secret' && Object.hasOwn(params.settings, name));
      if (isSignIn) signedInAnew.add(params.name);
      if (entry) roster.update(entry, isSignIn ? freshStart() : { wait: freshStart().wait });
      onChange();
      return form;
    },

    async signInPipe(params) {
      const entry = await entryOf(params.name);
      const form = await live.signInPipe(params);
      // While a question is open, the credentials are still the old ones.
      if (form.signIn?.question) return form;
      signedInAnew.add(params.name);
      if (entry) roster.update(entry, freshStart());
      onChange();
      return form;
    },

    async signOutPipe(params) {
      const entry = await entryOf(params.name);
      const result = await live.signOutPipe(params);
      if (entry) roster.update(entry, { ...freshStart(), hasWorked: false });
      onChange();
      return result;
    },

    stop() {
      isStopping = true;
      return live.stop();
    },
  };
}
