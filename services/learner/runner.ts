/** One joined model's schedule: rounds on the device that trains, and only new weights on the person's others. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import type { Plugin } from '../../lib/contracts/plugin-manager.ts';
import { sha256, type DeviceKey } from '../../lib/device-key.ts';
import { messageOf, ShenasError } from '../../lib/errors.ts';
import type { SharedModel, Task } from '../../lib/federation/types.ts';
import type { Computations } from './computations.ts';
import { budgetSpent, type Ledger } from './ledger.ts';
import type { ModelFolder } from './model-folder.ts';
import type { Joined } from './participation.ts';
import type { Participant, ParticipantOptions, RoundInfo, SendingRecord } from './rounds/types.ts';

/** A change to any of this needs a new runner. */
export interface Assignment {
  plugin: Plugin;
  joined: Joined;
  coordinator: string;
  personTag: string;
}

export interface RunnerParts {
  key: DeviceKey;
  confineTo: string | undefined;
  ledger: Ledger;
  computations: Computations;
  log: Pick<Logger, 'info' | 'warn'>;
  nowMs(): number;
  createParticipant(options: ParticipantOptions): Promise<Participant>;
  /** Hears what the person's other devices have spent and chosen, if they can be reached. */
  syncMesh(): Promise<void>;
  /** By the log as it is now, and not as it was when the runner started. */
  isStillAssigned(assignment: Assignment): Promise<boolean>;
  onChange(): void;
}

export interface Runner {
  assignment: Assignment;
  activity(): string;
  problem(): string | null;
  /** Nothing is sent after the call. `pause` keeps the round in hand for the next start; `leave` drops it. */
  stop(how: 'pause' | 'leave'): Promise<void>;
}

const fetchEveryMs = 3_600_000;
const firstRetryMs = 1_000;
const slowestRetryMs = 600_000;

function originOf(coordinator: string, task: Task): string {
  return sha256(Buffer.from(JSON.stringify([coordinator, task])));
}

export function startRunner(assignment: Assignment, folder: ModelFolder, parts: RunnerParts): Runner {
  const { plugin, joined, coordinator, personTag } = assignment;
  const { key, ledger, computations, log, onChange } = parts;
  const model = plugin.name;
  const stopping = new AbortController();
  const { signal } = stopping;
  const now = (): string => new Date(parts.nowMs()).toISOString();
  let state = { activity: 'Starting.', problem: null as string | null };
  let sittingOut: string | null = null;
  let hasLeft = false;
  let participant: Participant | undefined;

  function report(activity: string, problem: string | null): void {
    if (activity === state.activity && problem === state.problem) return;
    if (problem && problem !== state.problem) log.warn({ model }, problem);
    state = { activity, problem };
    onChange();
  }

  async function fitsBudget({ noiseMultiplier }: RoundInfo): Promise<boolean> {
    const fits = noiseMultiplier === 0 || (await ledger.roundsLeft(noiseMultiplier)) > 0;
    if (!fits) sittingOut = budgetSpent((await ledger.budget()).limit).message;
    return fits;
  }

  async function mayTakePart(round: RoundInfo): Promise<boolean> {
    if (!(await fitsBudget(round))) return false;
    await parts.syncMesh();
    return (await parts.isStillAssigned(assignment)) && (await fitsBudget(round)) && !signal.aborted;
  }

  async function onSending(record: SendingRecord): Promise<void> {
    const { id, round, noiseMultiplier } = record;
    // Days may have passed since the round was joined.
    await parts.syncMesh();
    if (!(await parts.isStillAssigned(assignment)) || hasLeft) {
      throw new ShenasError('invalid', 'This device stopped taking part before its update was sent.');
    }
    await ledger.charge({ id, model, round, device: key.id, noiseMultiplier });
    const bytes = Buffer.byteLength(record.masked, 'base64');
    folder.recordSent({ ...record, at: now(), coordinator, bytes });
    onChange();
  }

  function keep(task: Task, shared: SharedModel): void {
    const origin = originOf(coordinator, task);
    const held = folder.readWeights();
    if (shared.version === 0) return;
    if (held?.origin === origin && JSON.stringify(held.shared) === JSON.stringify(shared)) return;
    folder.writeWeights({ format: 1, digest: task.digest, origin, fetchedAt: now(), shared });
    log.info({ model, version: shared.version }, 'weights fetched');
    onChange();
  }

  function open(task: Task): Promise<Participant> {
    // Their version would be taken for one of this task's.
    if (folder.readWeights()?.origin !== originOf(coordinator, task)) folder.dropWeights();
    return parts.createParticipant({
      url: coordinator,
      key,
      confineTo: parts.confineTo,
      signal,
      task,
      personTag,
      storage: folder.roundFolder,
      mayTakePart,
      onSending,
      async train(shared) {
        const update = await computations.update(plugin, shared);
        if (!update) sittingOut = 'Sitting rounds out: there is too little data to learn from.';
        return update;
      },
      onVersion: (shared) => keep(task, shared),
      onRound(outcome) {
        const { round, version, result, sent, participants, reason } = outcome;
        folder.recordRound({ at: now(), round, version, result, sent, participants, reason });
        log.info({ model, round, result }, 'round ended');
        onChange();
      },
    });
  }

  async function step(): Promise<{ againInMs: number; activity: string }> {
    const task = await computations.task(plugin, joined);
    signal.throwIfAborted();
    participant ??= await open(task);
    signal.throwIfAborted();
    if (joined.device !== key.id) {
      keep(task, await participant.latest());
      return { againInMs: fetchEveryMs, activity: 'Another device trains; this one fetches the weights.' };
    }
    sittingOut = null;
    const { againInMs, waitingFor } = await participant.step();
    return { againInMs, activity: sittingOut ?? `Waiting for ${waitingFor}.` };
  }

  async function run(): Promise<void> {
    for (let failures = 0; !signal.aborted;) {
      let waitMs: number;
      try {
        const { againInMs, activity } = await step();
        report(activity, null);
        [waitMs, failures] = [againInMs, 0];
      } catch (error) {
        if (signal.aborted) return;
        report('Trying again.', messageOf(error));
        waitMs = Math.min(slowestRetryMs, firstRetryMs * 2 ** failures++);
      }
      // It fails only by being stopped, which ends the loop.
      await sleep(waitMs, undefined, { signal }).catch(() => undefined);
    }
  }
  void run();

  return {
    assignment,
    activity: () => state.activity,
    problem: () => state.problem,
    async stop(how) {
      hasLeft = how === 'leave';
      stopping.abort();
      participant?.close();
      if (how === 'leave') await participant?.leave();
    },
  };
}
