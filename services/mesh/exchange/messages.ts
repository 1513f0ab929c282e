/**
 * The exchange, format 1. Each message stands alone, so losing, repeating or reordering any costs only time.
 *
 * - `state`: the sender's clock and a digest of its holdings, with the holdings unless both sides hold the same.
 *   `ask` wants a state in return, whose `answer` is the asker's `now`. Through the relay, `sent` says how far
 *   each log was sent before it, and a receiver that holds less replies `missed`.
 * - `statements`: all of the sender's, whenever the two sets differ.
 * - `events`: the next records of one log, followed by their payloads. It is answered by a state.
 *   A lone record without its payload proves a fork, and goes to every peer that has not closed that log.
 * - `addresses`: where the sender and its other peers can be tried.
 */
import { z } from 'zod';
import { holdings, signedRecord, type Holdings } from '../../../lib/contracts/event-log.ts';
import { endpoints, logId, nodeId, publicKey } from '../../../lib/contracts/ids.ts';
import { cursors } from '../../../lib/contracts/tables.ts';
import { sha256 } from '../../../lib/device-key.ts';
import { decodeFrame, encodeFrame } from '../frame.ts';

const state = z.object({
  type: z.literal('state'),
  now: z.int(),
  digest: z.string(),
  holdings: holdings.optional(),
  ask: z.literal(true).optional(),
  answer: z.int().optional(),
  sent: cursors.optional(),
  missed: z.literal(true).optional(),
});
const statements = z.object({ type: z.literal('statements'), records: z.array(signedRecord) });
const addresses = z.object({ type: z.literal('addresses'), nodes: z.record(nodeId, endpoints) });
const events = z.object({
  type: z.literal('events'),
  owner: publicKey,
  log: logId,
  events: z.array(z.object({ line: z.string(), bytes: z.int().min(0).nullable() })),
});

export const messageHeader = z.discriminatedUnion('type', [state, statements, addresses, events]);

export interface Shipment {
  owner: string;
  log: string;
  events: { line: string; payload: Buffer | null }[];
}

export type State = z.infer<typeof state>;
export type Addresses = z.infer<typeof addresses>['nodes'];
export type Message = State | z.infer<typeof statements | typeof addresses> | ({ type: 'events' } & Shipment);

export function encodeMessage(message: Message): Buffer {
  if (message.type !== 'events') return encodeFrame(message);
  const described = message.events.map(({ line, payload }) => ({ line, bytes: payload?.length ?? null }));
  return encodeFrame(
    { ...message, events: described },
    message.events.flatMap(({ payload }) => payload ?? []),
  );
}

export function decodeMessage(frame: Buffer): Message | null {
  const decoded = decodeFrame(frame, messageHeader);
  if (!decoded) return null;
  const { header, rest } = decoded;
  if (header.type !== 'events') return header;
  let end = 0;
  return {
    ...header,
    events: header.events.map(({ line, bytes }) => ({
      line,
      payload: bytes === null ? null : rest.subarray(end, (end += bytes)),
    })),
  };
}

/** What is held of a forked log is left out: devices differ there for good, and must still come to rest. */
export function holdingsToDigest({ heads, closed, wanted, statements }: Holdings): string {
  const sorted = (record: object): string[] =>
    Object.entries(record)
      .filter(([log]) => !closed.includes(log))
      .map(String)
      .toSorted();
  const content = JSON.stringify([sorted(heads), closed.toSorted(), sorted(wanted), statements]);
  return sha256(Buffer.from(content)).slice(0, 16);
}

/** The number of events that `holder` has and `other` would take. */
export function countLacking(holder: Holdings, other: Holdings): number {
  return Object.entries(holder.heads)
    .filter(([log]) => !other.closed.includes(log))
    .reduce((sum, [log, [length]]) => sum + Math.max(0, length - (other.heads[log]?.[0] ?? 0)), 0);
}
