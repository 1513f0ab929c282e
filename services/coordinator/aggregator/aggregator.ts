/**
 * Rounds for every task. Nothing that matters is in memory: each call and each sweep reads a round, does what is
 * due and writes it back by compare-and-set, so a restart loses nothing and copies can work side by side.
 * Copies that unmask one round at once arrive at the same version, and the first to write it wins.
 */
import { ShenasError } from '../../../lib/errors.ts';
import type { AnswerRefusal, RoundStatus } from '../../../lib/federation/protocol.ts';
import { sharedModel } from '../../../lib/federation/task.ts';
import type { SharedModel, Task } from '../../../lib/federation/types.ts';
import { createSerial, type Serial } from '../../../lib/serial.ts';
import { admit, type Answer } from './admit.ts';
import { createMessages } from './messages.ts';
import { advance, canUnmask, nextRound, type Ending, type RoundState } from './round-state.ts';
import { indexKey } from './stores.ts';
import { announceTask, removeTask, type TaskParts } from './tasks.ts';

export interface Aggregator {
  announce(device: string, task: Task): Promise<void>;
  model(taskId: string): Promise<SharedModel | null>;
  status(device: string, taskId: string): Promise<RoundStatus | null>;
  answer(answer: Answer): Promise<AnswerRefusal | null>;
  /** Does what is due in every task, with nobody asking. A task that fails does not hold up the others. */
  sweep(): Promise<void>;
}

/** Often enough that waiting adds little to a phase, and for the defaults four times an hour. */
export function checkMsFor(phaseSeconds: number): number {
  return Math.min(Math.max((phaseSeconds * 1000) / 50, 100), 15 * 60_000);
}

export function createAggregator(parts: TaskParts): Aggregator {
  const { stores, settings, now } = parts;
  const messages = createMessages(stores.messages);
  /** Spares one copy from racing itself. Sixteen lanes, by the id's first digit, so that it cannot grow. */
  const lanes: Serial[] = Array.from({ length: 16 }, createSerial);
  const inTurn: <Value>(taskId: string, work: () => Promise<Value>) => Promise<Value> = (taskId, work) =>
    lanes[parseInt(taskId[0]!, 16)]!(work);

  async function change(taskId: string, next: (state: RoundState) => RoundState): Promise<RoundState> {
    let changed: RoundState | undefined;
    await stores.rounds.change(taskId, (state) => {
      if (!state) throw new ShenasError('not-found', 'This task has just expired. Announce it again.');
      return (changed = next(state));
    });
    return changed!;
  }

  async function publish(taskId: string, state: RoundState): Promise<Ending> {
    const stored = await stores.models.get(taskId);
    if (!stored) return { failure: 'spoilt' };
    if (stored.shared.version > state.version) return { published: stored.shared };
    const published = sharedModel.safeParse(await messages.toModel(taskId, state, stored)).data;
    if (!published) return { failure: 'spoilt' };
    await stores.models.change(taskId, (entry = stored) =>
      entry.shared.version === state.version ? { ...entry, shared: published } : entry,
    );
    return { published };
  }

  async function settle(taskId: string): Promise<RoundState | null> {
    let state = await stores.rounds.get(taskId);
    if (!state) return null;
    if (advance(state, settings, now()) !== state) {
      state = await change(taskId, (latest) => advance(latest, settings, now()));
    }
    if (canUnmask(state)) {
      const { round } = state;
      const ending = await publish(taskId, state);
      state = await change(taskId, (latest) =>
        latest.round === round ? nextRound(latest, ending, settings, now()) : latest,
      );
    }
    const ended = state.round - 1;
    if (state.cleared >= ended) return state;
    for (let round = state.cleared + 1; round <= ended; round++) await messages.clear(taskId, round);
    return change(taskId, (latest) => ({ ...latest, cleared: Math.max(latest.cleared, ended) }));
  }

  async function take(answer: Answer): Promise<AnswerRefusal | null> {
    const { taskId, round } = answer;
    const state = await settle(taskId);
    if (!state)
      return { code: 'not-found', message: 'Nobody has announced this task here. Announce it first.' };
    let verdict = admit(state, answer, settings, now());
    if ('code' in verdict) return verdict;
    if (verdict === state) return null;
    if (answer.phase !== 'join') await messages.keep(answer);
    const after = await change(taskId, (latest) => {
      verdict = admit(latest, answer, settings, now());
      // In the same write, so that no copy sees a full roster that is still open.
      return 'code' in verdict ? latest : advance(verdict, settings, now());
    });
    // Another copy may have ended and cleared the round just before the message was kept.
    if (after.round > round) await messages.clear(taskId, round);
    if (canUnmask(after)) await settle(taskId);
    return refusalIn(verdict);
  }

  async function status(device: string, taskId: string): Promise<RoundStatus | null> {
    const state = await inTurn(taskId, () => settle(taskId));
    if (!state) return null;
    const { round, version, modelId, past, opensAt, deadline } = state;
    const member = state.members.findIndex((one) => one.device === device);
    const time = now();
    const phase = time < opensAt ? 'waiting' : state.phase;
    const usualMs = checkMsFor(phase === 'join' ? settings.joinSeconds : settings.phaseSeconds);
    const checkInMs = phase === 'waiting' ? opensAt - time : Math.min(usualMs, (deadline ?? Infinity) - time);
    const input = await messages.inputFor(taskId, state, member);
    return {
      round,
      version,
      modelId,
      phase,
      checkInMs: Math.max(0, checkInMs),
      hasJoined: member >= 0,
      input,
      past,
    };
  }

  async function sweep(): Promise<void> {
    const failures: unknown[] = [];
    for (const { taskId, at } of (await stores.index.get(indexKey))?.tasks ?? []) {
      await inTurn(taskId, async () => {
        const state = await settle(taskId);
        const idleMs = now() - Math.max(state?.startedAt ?? at, state?.opensAt ?? at);
        if (!state?.members.length && idleMs > settings.taskSeconds * 1000) await removeTask(stores, taskId);
      }).catch((error) => failures.push(error));
    }
    if (failures.length > 0) throw failures[0];
  }

  return {
    announce: (device, task) => announceTask(parts, device, task),
    model: async (taskId) => (await stores.models.get(taskId))?.shared ?? null,
    answer: (answer) => inTurn(answer.taskId, () => take(answer)),
    status,
    sweep,
  };
}

function refusalIn(verdict: RoundState | AnswerRefusal): AnswerRefusal | null {
  return 'code' in verdict ? verdict : null;
}
