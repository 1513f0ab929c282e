/** A node is online while it polls, and for a moment after. A poll's end is told only if it comes early. */
import { z } from 'zod';
import { longestWaitMs } from '../../../lib/coordinator-protocol.ts';
import type { Bucket } from '../state.ts';

export const presenceEntry = z.object({
  format: z.literal(1),
  polls: z.array(z.object({ poll: z.string(), until: z.int() })),
  /** When the moment after the last finished poll is over. */
  until: z.int(),
});
type Entry = z.infer<typeof presenceEntry>;

export interface Presence {
  pollStarted(node: string, poll: string, waitMs: number): Promise<void>;
  pollEnded(node: string, poll: string, dropped: boolean): Promise<void>;
  leave(node: string): Promise<void>;
  isOnline(node: string): Promise<boolean>;
}

/** Time to work through a page of letters before asking for the next. */
const afterAnswerMs = 15_000;
const afterDropMs = 1_000;
const pollsKept = 8;
const off: Entry = { format: 1, polls: [], until: 0 };
export const presenceSeconds = (longestWaitMs + afterAnswerMs) / 1000;

export function createPresence(nodes: Bucket<Entry>, now: () => number): Presence {
  const isWaiting = ({ until }: Entry['polls'][number]): boolean => until - afterAnswerMs > now();
  return {
    pollStarted: (node, poll, waitMs) =>
      nodes.change(node, (entry = off) => {
        const started = { poll, until: now() + waitMs + afterAnswerMs };
        const waiting = entry.polls.filter(isWaiting);
        return { ...entry, polls: [...waiting, started].slice(-pollsKept) };
      }),
    pollEnded: (node, poll, dropped) =>
      nodes.change(node, (entry = off) => {
        const polls = entry.polls.filter((other) => other.poll !== poll);
        const hasLeft = polls.length === entry.polls.length;
        return hasLeft ? entry : { ...entry, polls, until: now() + (dropped ? afterDropMs : afterAnswerMs) };
      }),
    leave: (node) => nodes.change(node, () => off),
    async isOnline(node) {
      const entry = (await nodes.get(node)) ?? off;
      return [entry, ...entry.polls].some(({ until }) => until > now());
    },
  };
}
