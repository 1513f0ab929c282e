/**
 * One task's round, as a value and the pure steps between values. Copies of the aggregator change it by
 * compare-and-set. The messages lie elsewhere, by their hashes, and a message counts once its hash is here.
 */
import { z } from 'zod';
import { deviceId } from '../../../lib/contracts/ids.ts';
import type { RoundSettings } from '../../../lib/coordinator-settings.ts';
import { thresholdOf } from '../../../lib/federation/limits.ts';
import { pastRound, pastRoundsKept, phase, phases } from '../../../lib/federation/protocol.ts';
import type { PastRound, Phase } from '../../../lib/federation/protocol.ts';
import { dimensionOf } from '../../../lib/federation/average.ts';
import { modelToId } from '../../../lib/federation/task.ts';
import type { SharedModel, Task } from '../../../lib/federation/types.ts';

export const roundState = z.object({
  format: z.literal(1),
  minimumParticipants: z.int(),
  dimension: z.int(),
  version: z.int(),
  modelId: z.string(),
  round: z.int(),
  phase,
  opensAt: z.number(),
  /** When the latest round got its first participant, or the task was announced. */
  startedAt: z.number(),
  /** Null until somebody joins: an empty round just stays open. */
  deadline: z.number().nullable(),
  members: z.array(
    z.object({ device: deviceId, advert: z.base64(), hashes: z.partialRecord(phase, z.string()) }),
  ),
  past: z.array(pastRound),
  /** The messages of rounds up to this one are deleted. */
  cleared: z.int(),
});
export type RoundState = z.infer<typeof roundState>;

export function firstRound(task: Task, shared: SharedModel, now: number): RoundState {
  return {
    format: 1,
    minimumParticipants: task.minimumParticipants,
    dimension: dimensionOf(task),
    version: shared.version,
    modelId: modelToId(shared),
    round: 1,
    phase: 'join',
    opensAt: now,
    startedAt: now,
    deadline: null,
    members: [],
    past: [],
    cleared: 0,
  };
}

export function whoAnswered({ members }: RoundState, name: Phase): number[] {
  return [...members.keys()].filter((member) => members[member]!.hashes[name] !== undefined);
}

/** A survivor that slept through the confirming may still help to unmask. */
export function whoIsAsked(state: RoundState): number[] {
  const before = { join: 'join', share: 'join', mask: 'share', confirm: 'mask', unmask: 'mask' } as const;
  return whoAnswered(state, before[state.phase]);
}

export function canUnmask(state: RoundState): boolean {
  return state.phase === 'unmask' && whoAnswered(state, 'unmask').length >= neededIn(state);
}

/** The same value if nothing is due. Ending a round that can be unmasked takes its messages, so is not done here. */
export function advance(state: RoundState, settings: RoundSettings, now: number): RoundState {
  if (state.deadline === null || canUnmask(state)) return state;
  const answered = whoAnswered(state, state.phase).length;
  if (now < state.deadline && answered < enoughToGoOn(state, settings)) return state;
  if (answered < neededIn(state)) return nextRound(state, { failure: state.phase }, settings, now);
  const following = phases[phases.indexOf(state.phase) + 1]!;
  return { ...state, phase: following, deadline: now + settings.phaseSeconds * 1000 };
}

export type Ending = { failure: NonNullable<PastRound['failure']> } | { published: SharedModel };

export function nextRound(
  state: RoundState,
  ending: Ending,
  settings: RoundSettings,
  now: number,
): RoundState {
  const { round } = state;
  const survivors = whoAnswered(state, 'mask');
  const isPublished = 'published' in ending;
  const past = isPublished ? { round, survivors, failure: null } : { round, survivors: [], ...ending };
  return {
    ...state,
    ...(isPublished && { version: ending.published.version, modelId: modelToId(ending.published) }),
    round: round + 1,
    phase: 'join',
    // The interval paces people's budgets. A round to which nobody sent an input has spent none.
    opensAt: survivors.length === 0 ? now : Math.max(now, state.startedAt + settings.intervalSeconds * 1000),
    deadline: null,
    members: [],
    past: [...state.past, past].slice(-pastRoundsKept),
  };
}

function neededIn({ phase: name, members, minimumParticipants }: RoundState): number {
  return name === 'join' ? minimumParticipants : thresholdOf(members.length, minimumParticipants);
}

/** Once the survivors are fixed, more answers than the threshold add nothing. */
function enoughToGoOn(state: RoundState, settings: RoundSettings): number {
  if (state.phase === 'join') return settings.participants;
  return state.phase === 'share' || state.phase === 'mask' ? whoIsAsked(state).length : neededIn(state);
}
