import type { IntervalChoice, PipeSchedule } from '../../../lib/contracts/syncing.ts';
import { ShenasError } from '../../../lib/errors.ts';
import { inNewTrace } from '../../../lib/trace.ts';
import type { LivePipes } from '../live/live-pipes.ts';
import { assertNotStopped, notInstalled } from '../pipes/find-pipes.ts';
import { minuteMs } from './clock.ts';
import { nextRunMs, scheduleOf, staleAtMs, verdictOn } from './live-status.ts';
import { recordPipes } from './recorded-pipes.ts';
import { createRoster, type Entry, type RosterParts } from './roster.ts';
import { intervalOf } from './timing.ts';

export interface Scheduler {
  /** To be used in place of the pipes that it was given, so that every sync is recorded. */
  pipes: LivePipes;
  entries(): Promise<Entry[]>;
  /** Throws unless it names an installed live pipe. */
  entry(name: string): Promise<Entry>;
  choose(name: string, choice: IntervalChoice): Promise<PipeSchedule>;
  pluginsChanged(): Promise<void>;
  stop(): Promise<void>;
}

export interface SchedulerParts extends RosterParts {
  live: LivePipes;
  onChange(): void;
}

/** Timers stand still while the machine sleeps, so none is trusted for longer than this. */
const lookMs = minuteMs;
/** Lets the other services, and the network, come up. */
const startMs = 30_000;

/** Starts each live pipe's sync when it is due. With nothing to wait for, it sets no timer. */
export function createScheduler(parts: SchedulerParts): Scheduler {
  const { bus, live, clock, log, onChange } = parts;
  const roster = createRoster(parts);
  const pipes = recordPipes(live, roster, clock, changed);
  let phase: 'starting' | 'running' | 'stopped' = 'starting';
  let cancel = clock.after(startMs, start);
  let announced = '';

  async function start(): Promise<void> {
    try {
      await roster.refresh();
    } catch (err) {
      log.error({ err }, 'could not list the pipes to schedule');
      if (phase === 'starting') cancel = clock.after(lookMs, start);
      return;
    }
    if (phase === 'starting') phase = 'running';
    look();
  }

  function changed(): void {
    onChange();
    if (phase !== 'running') return;
    cancel();
    // Not at once: a run that cannot even begin would otherwise be tried in a tight loop.
    cancel = clock.after(1_000, look);
  }

  function look(): void {
    if (phase !== 'running') return;
    const now = clock.now();
    const moments: number[] = [];
    for (const entry of roster.all()) {
      const { wait } = entry.record;
      // The clock was set back. Unmended, the wait would last until it got here again.
      if (wait.fromMs > now) roster.update(entry, { wait: { ...wait, fromMs: now } });
      const due = pipes.isBusy(entry.pipe.name) ? null : nextRunMs(entry);
      if (due !== null && due <= now) begin(entry);
      moments.push(due ?? now, staleAtMs(entry));
    }
    const summary = JSON.stringify(roster.all().map((entry) => [verdictOn(entry, now), nextRunMs(entry)]));
    if (summary !== announced) onChange();
    announced = summary;
    const waits = moments.map((moment) => moment - now).filter((ms) => ms > 0);
    if (waits.length > 0) cancel = clock.after(Math.min(lookMs, ...waits), look);
  }

  function begin({ pipe: { name } }: Entry): void {
    inNewTrace('scheduled sync', () => pipes.syncOnSchedule(name)).catch((err: unknown) => {
      // An expected failure is in the pipe's runs.
      if (!(err instanceof ShenasError)) log.error({ pipe: name, err }, 'a scheduled sync failed');
    });
  }

  async function entryNamed(name: string): Promise<Entry> {
    await roster.refresh();
    const found = roster.find(name);
    if (found) return found;
    assertNotStopped(await bus.call('plugin-manager.stopped', { kind: 'pipe' }), name);
    const installed = await bus.call('plugin-manager.list', { kind: 'pipe' });
    if (!installed.some((pipe) => pipe.name === name)) throw notInstalled(name);
    const cure = 'To import files as they come, run `shenasctl watch add FOLDER`.';
    throw new ShenasError('invalid', `The pipe ${name} reads files, and has no syncs. ${cure}`);
  }

  return {
    pipes,
    entry: entryNamed,
    entries: () => roster.refresh().then(roster.all),

    async choose(name, choice) {
      const entry = await entryNamed(name);
      const { leastMinutes } = intervalOf(entry.pipe, entry.record);
      if (typeof choice === 'number' && choice < leastMinutes) {
        const problem = `The source of ${name} bears a sync every ${leastMinutes} minutes at most`;
        throw new ShenasError('invalid', `${problem}. Choose ${leastMinutes}m or longer.`);
      }
      roster.update(entry, { choice });
      changed();
      return scheduleOf(entry);
    },

    pluginsChanged: () => roster.refresh().then(changed),

    stop() {
      phase = 'stopped';
      cancel();
      return pipes.stop();
    },
  };
}
