/** What the learner is told of a round. */
import { sha256 } from '../../../lib/device-key.ts';
import { rosterOf } from '../../../lib/federation/member.ts';
import type { PastRound } from '../../../lib/federation/protocol.ts';
import type { Task } from '../../../lib/federation/types.ts';
import type { RoundInHand } from './round-file.ts';
import type { RoundInfo, RoundOutcome, SendingRecord } from './types.ts';

export type Ending = Pick<RoundOutcome, 'result' | 'participants' | 'reason'>;

export function missed(reason: string): Ending {
  return { result: 'missed', participants: null, reason };
}

export function pastToEnding({ member, input }: RoundInHand, past: PastRound | undefined): Ending {
  if (!past) return missed('The coordinator has no record of how the round ended.');
  if (past.failure) {
    const reason =
      past.failure === 'spoilt'
        ? "The participants' messages did not add up to a usable sum."
        : `Too few participants answered in the ${past.failure} phase.`;
    return { result: 'failed', participants: null, reason };
  }
  const participants = past.survivors.length;
  return input?.isAccepted && past.survivors.includes(rosterOf(member).own)
    ? { result: 'counted', participants, reason: null }
    : { ...missed('This device did not answer in time.'), participants };
}

export function outcomeOf(task: Task, round: RoundInHand, ending: Ending): RoundOutcome {
  return {
    ...infoOf(task, round),
    ...ending,
    sent: round.input?.isAccepted ? recordOf(task, round).id : null,
  };
}

/** Only for a round whose input is masked. */
export function recordOf(task: Task, round: RoundInHand): SendingRecord {
  const { examples, clipped, noisy } = round.input!;
  const masked = round.member.masked!.message;
  const { adverts, threshold } = rosterOf(round.member);
  const id = sha256(Buffer.from(masked, 'base64'));
  const sizes = { participants: adverts.length, threshold, examples };
  return { format: 1, id, model: task.model, ...infoOf(task, round), ...sizes, clipped, noisy, masked };
}

function infoOf({ noiseMultiplier }: Task, { member: { terms }, shared }: RoundInHand): RoundInfo {
  return { taskId: terms.taskId, round: terms.round, version: shared.version, noiseMultiplier };
}
