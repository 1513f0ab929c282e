/** A round's messages: keeping them, and making from them each member's next input and at last the next version. */
import { sha256 } from '../../../lib/device-key.ts';
import { isPlausibleSum, sumToModel } from '../../../lib/federation/contribution.ts';
import { BrokenRound, partOf } from '../../../lib/federation/primitives.ts';
import { boxBytes, type Phase, type PhaseInput } from '../../../lib/federation/protocol.ts';
import type { SharedModel, Task } from '../../../lib/federation/types.ts';
import { unmaskSum } from '../../../lib/federation/unmask.ts';
import { rosterIn, type Answer } from './admit.ts';
import { whoAnswered, whoIsAsked, type RoundState } from './round-state.ts';
import type { Stores } from './stores.ts';

export interface Messages {
  keep(answer: Answer): Promise<void>;
  clear(taskId: string, round: number): Promise<void>;
  /** Null unless the round waits for this member. */
  inputFor(taskId: string, state: RoundState, member: number): Promise<PhaseInput | null>;
  /** Null if the messages give no sum that honest devices could have made. */
  toModel(
    taskId: string,
    state: RoundState,
    basis: { task: Task; shared: SharedModel },
  ): Promise<SharedModel | null>;
}

export function createMessages(bucket: Stores['messages']): Messages {
  /** Every member needs a piece of every share message, so the last that were read stay at hand. */
  let atHand: { key: string; messages: Buffer[] } | undefined;

  async function read(taskId: string, state: RoundState, phase: Phase): Promise<Buffer[] | null> {
    const keys = whoAnswered(state, phase).map(
      (member) => `${taskId}.${state.round}.${state.members[member]!.hashes[phase]}`,
    );
    if (atHand?.key === String(keys)) return atHand.messages;
    const entries = await Promise.all(keys.map((key) => bucket.get(key)));
    if (!entries.every((entry) => entry !== undefined)) return null;
    const messages = entries.map(({ message }) => Buffer.from(message, 'base64'));
    if (phase === 'share') atHand = { key: String(keys), messages };
    return messages;
  }

  return {
    async keep({ taskId, round, message }) {
      await bucket.create(`${taskId}.${round}.${sha256(message)}`, {
        format: 1,
        message: message.toString('base64'),
      });
    },
    async clear(taskId, round) {
      if (atHand?.key.startsWith(`${taskId}.${round}.`)) atHand = undefined;
      await bucket.purge(`${taskId}.${round}.>`);
    },
    async inputFor(taskId, state, member) {
      const { phase, members } = state;
      if (phase === 'join' || !whoIsAsked(state).includes(member) || members[member]!.hashes[phase])
        return null;
      if (phase === 'share') return { phase, roster: members.map(({ advert }) => advert) };
      if (phase === 'mask') {
        const boxes = (await read(taskId, state, 'share'))?.map((all) =>
          partOf(all, member, boxBytes).toString('base64'),
        );
        return boxes ? { phase, sharers: whoAnswered(state, 'share'), boxes } : null;
      }
      const survivors = whoAnswered(state, 'mask');
      if (phase === 'confirm') return { phase, survivors };
      const signatures = (await read(taskId, state, 'confirm'))?.map((signature) =>
        signature.toString('base64'),
      );
      return signatures ? { phase, survivors, signers: whoAnswered(state, 'confirm'), signatures } : null;
    },
    async toModel(taskId, state, { task, shared }) {
      const [masked, revealed] = [await read(taskId, state, 'mask'), await read(taskId, state, 'unmask')];
      if (!masked || !revealed) return null;
      const roster = rosterIn(state, taskId);
      const basis = { task, shared, threshold: roster.threshold };
      try {
        const [sharers, survivors] = [whoAnswered(state, 'share'), whoAnswered(state, 'mask')];
        const sum = await unmaskSum({ roster, sharers, survivors, masked, revealed });
        return isPlausibleSum(basis, sum, masked.length) ? sumToModel(basis, sum, masked.length) : null;
      } catch (error) {
        if (error instanceof BrokenRound) return null;
        throw error;
      }
    },
  };
}
