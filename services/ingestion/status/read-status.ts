import type { Bus } from '../../../lib/bus.ts';
import type { StoppedPlugin } from '../../../lib/contracts/plugin-manager.ts';
import type { PipeStatus } from '../../../lib/contracts/syncing.ts';
import type { History } from '../history.ts';
import { describeStopped, notInstalled } from '../pipes/find-pipes.ts';
import type { Clock } from '../schedule/clock.ts';
import { liveStatus } from '../schedule/live-status.ts';
import type { Scheduler } from '../schedule/scheduler.ts';
import { fileStatus } from './file-status.ts';
import { newestDateBySource } from './newest-dates.ts';

export interface StatusParts {
  bus: Pick<Bus, 'call'>;
  scheduler: Scheduler;
  history: Pick<History, 'list'>;
  clock: Clock;
}

/** Of every installed pipe, by name, or of the one named. */
export async function readStatus(
  { bus, scheduler, history, clock }: StatusParts,
  only?: string,
): Promise<PipeStatus[]> {
  const [installed, stopped, entries, imports, dateBySource] = await Promise.all([
    bus.call('plugin-manager.list', { kind: 'pipe' }),
    bus.call('plugin-manager.stopped', { kind: 'pipe' }),
    scheduler.entries(),
    history.list(),
    newestDateBySource(bus, clock.now()),
  ]);
  const nowMs = clock.now();
  const dateOf = ({ name }: { name: string }): string | null => dateBySource.get(name) ?? null;
  const statuses = [
    ...entries.map((entry) => ({ ...liveStatus(entry, nowMs), newestDate: dateOf(entry.pipe) })),
    ...installed
      .filter(({ input }) => input === 'files')
      .map((pipe) => fileStatus(pipe, { imports, newestDate: dateOf(pipe), nowMs })),
    ...stopped.map((pipe) => stoppedStatus(pipe, dateOf(pipe))),
  ].filter(({ name }) => only === undefined || name === only);
  if (only !== undefined && statuses.length === 0) throw notInstalled(only);
  return statuses.toSorted((a, b) => a.name.localeCompare(b.name, 'en'));
}

function stoppedStatus(pipe: StoppedPlugin, newestDate: string | null): PipeStatus {
  return {
    name: pipe.name,
    title: pipe.name,
    input: null,
    state: 'failing',
    advice: describeStopped(pipe),
    lastSuccessAt: null,
    lastFailure: null,
    newestDate,
    schedule: null,
    lastRun: null,
  };
}
