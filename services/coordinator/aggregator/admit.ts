/** Whether a message belongs in a round, and the round with it. */
import { randomBytes } from 'node:crypto';
import type { RoundSettings } from '../../../lib/coordinator-settings.ts';
import { sha256 } from '../../../lib/device-key.ts';
import { isConfirmation } from '../../../lib/federation/member.ts';
import { agree, BrokenRound, bytesToAdvert, privateKeyOf } from '../../../lib/federation/primitives.ts';
import { advertBytes, boxBytes, shareBytes, signatureBytes } from '../../../lib/federation/protocol.ts';
import type { AnswerRefusal, Phase } from '../../../lib/federation/protocol.ts';
import { bytesPerValue } from '../../../lib/federation/quantise.ts';
import { readRoster, uniqueValuesOf, type Roster } from '../../../lib/federation/roster.ts';
import { canUnmask, whoAnswered, whoIsAsked, type RoundState } from './round-state.ts';

export interface Answer {
  device: string;
  taskId: string;
  round: number;
  phase: Phase;
  message: Buffer;
}

const trialKey = privateKeyOf('X25519', randomBytes(32));

/** The same value for a message that the round has already. */
export function admit(
  state: RoundState,
  answer: Answer,
  settings: RoundSettings,
  now: number,
): RoundState | AnswerRefusal {
  const { device, round, phase, message } = answer;
  const late = (fault: string): AnswerRefusal => ({
    code: 'round',
    message: `${fault}. Ask for the round's status.`,
  });
  if (round !== state.round) return late(`The current round is ${state.round}, not ${round}`);
  const member = state.members.findIndex((one) => one.device === device);
  const hash = sha256(message);
  const earlier = state.members[member]?.hashes[phase];
  if (earlier === hash) return state;
  if (earlier) {
    return {
      code: 'repeat',
      message: `This device has sent another ${phase} message. Wait for the next round.`,
    };
  }
  if (now < state.opensAt) return late(`Round ${round} has not opened yet`);
  if (phase !== state.phase) return late(`Round ${round} is in its ${state.phase} phase, not ${phase}`);
  if (canUnmask(state)) return late(`Round ${round} has all that it needs`);
  if (phase !== 'join' && !whoIsAsked(state).includes(member))
    return late(`Round ${round} goes on without this device`);

  const size = sizeOf(state);
  if (message.length !== size)
    return malformed(`A ${phase} message here has ${size} bytes, not ${message.length}`);
  if (phase === 'join') return join(state, answer, settings, now);
  if (
    phase === 'confirm' &&
    !isConfirmation(rosterIn(state, answer.taskId), whoAnswered(state, 'mask'), member, message)
  ) {
    return malformed("That is not this device's signature of the survivors");
  }
  const sender = state.members[member]!;
  return {
    ...state,
    members: state.members.with(member, { ...sender, hashes: { ...sender.hashes, [phase]: hash } }),
  };
}

export function rosterIn(state: RoundState, taskId: string): Roster {
  return readRoster(
    { ...state, taskId },
    state.members.map(({ advert }) => Buffer.from(advert, 'base64')),
  );
}

function join(
  state: RoundState,
  { device, message }: Answer,
  settings: RoundSettings,
  now: number,
): RoundState | AnswerRefusal {
  const advert = bytesToAdvert(message);
  const values = uniqueValuesOf(advert);
  const taken = state.members.flatMap((one) =>
    uniqueValuesOf(bytesToAdvert(Buffer.from(one.advert, 'base64'))),
  );
  if (taken.includes(values[0]!)) {
    return { code: 'repeat', message: "Another of this person's devices is in the round. One is enough." };
  }
  // Every device would refuse a roster with such keys, so one sender could stop the round.
  if (
    new Set([...taken, ...values]).size < taken.length + values.length ||
    ![advert.cipherKey, advert.maskKey].every(isUsable)
  ) {
    return malformed('A key in the join message is not usable, or is in the round already');
  }
  const member = { device, advert: message.toString('base64'), hashes: { join: sha256(message) } };
  const start = state.deadline === null && { startedAt: now, deadline: now + settings.joinSeconds * 1000 };
  return { ...state, ...start, members: [...state.members, member] };
}

function isUsable(key: Buffer): boolean {
  try {
    return agree(trialKey, key).length > 0;
  } catch (error) {
    if (error instanceof BrokenRound) return false;
    throw error;
  }
}

function sizeOf(state: RoundState): number {
  return {
    join: advertBytes,
    share: state.members.length * boxBytes,
    mask: state.dimension * bytesPerValue,
    confirm: signatureBytes,
    unmask: whoAnswered(state, 'share').length * shareBytes,
  }[state.phase];
}

function malformed(fault: string): AnswerRefusal {
  return { code: 'invalid', message: `${fault}. Check that the device and the coordinator are up to date.` };
}
