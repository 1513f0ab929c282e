import { randomInt } from 'node:crypto';
import type { Trial } from '../../lib/contracts/learner.ts';
import type { Outlook } from '../../lib/contracts/model.ts';
import type { Plugin } from '../../lib/contracts/plugin-manager.ts';
import { ShenasError } from '../../lib/errors.ts';
import { task as taskSchema } from '../../lib/federation/task.ts';
import type { LocalUpdate, SharedModel, Task } from '../../lib/federation/types.ts';
import type { RunJob } from './jobs.ts';

/** What models compute, remembered until something that it depends on changes. */
export interface Computations {
  task(plugin: Plugin, trial: Trial): Promise<Task>;
  update(plugin: Plugin, shared: SharedModel): Promise<LocalUpdate | null>;
  outlook(plugin: Plugin, shared: SharedModel | null): Promise<Outlook>;
  dataChanged(): void;
}

/** An open page asks often, and each try at a broken model starts a process. */
const failureKeptMs = 5_000;

export function createComputations(run: RunJob, today: () => Promise<string>): Computations {
  const latest = new Map<string, { inputs: string; result: Promise<unknown> }>();
  let dataVersion = 0;

  function remembered<T>(plugin: Plugin, what: string, given: unknown[], work: () => Promise<T>): Promise<T> {
    const [slot, inputs] = [`${plugin.name} ${what}`, JSON.stringify([plugin.files, ...given])];
    const known = latest.get(slot);
    if (known?.inputs === inputs) return known.result as Promise<T>;
    const result = work();
    latest.set(slot, { inputs, result });
    const forget = (): unknown => latest.get(slot)?.result === result && latest.delete(slot);
    result.catch(() => setTimeout(forget, failureKeptMs).unref());
    return result;
  }

  return {
    async task(plugin, { noise, fromZero, minimum }) {
      const start = fromZero ? 'zero' : 'shipped';
      const task = await remembered(plugin, start, [], () => run(plugin, { kind: 'task', start }));
      const chosen = {
        ...task,
        noiseMultiplier: noise ? task.noiseMultiplier : 0,
        minimumParticipants: minimum ?? task.minimumParticipants,
      };
      const [issue] = taskSchema.safeParse(chosen).error?.issues ?? [];
      if (!issue) return chosen;
      const fault = `The model ${plugin.name} cannot take part in rounds (${issue.path.join('.')}: ${issue.message})`;
      throw new ShenasError('invalid', `${fault}. It still works alone; tell its publisher.`);
    },
    async update(plugin, shared) {
      const job = { kind: 'update', today: await today(), shared } as const;
      return remembered(plugin, job.kind, [job, dataVersion], () =>
        run(plugin, { ...job, seed: randomInt(2 ** 31) }),
      );
    },
    async outlook(plugin, shared) {
      const job = { kind: 'outlook', today: await today(), shared } as const;
      return remembered(plugin, job.kind, [job, dataVersion], () => run(plugin, job));
    },
    dataChanged: () => void dataVersion++,
  };
}
