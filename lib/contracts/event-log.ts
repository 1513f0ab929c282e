import { z } from 'zod';
import { action, bulkTimeoutMs, nothing } from './action.ts';
import { deviceId, hex, logId, publicKey } from './ids.ts';
import { cursors, tableName, tableShape } from './tables.ts';

/** What a writer says about a change. The log adds its place in the chain. */
export const change = z.object({
  table: tableName,
  shape: tableShape,
  run: z.string(),
  rows: z.int(),
  /** Every log's cursor as the writer had applied it: tells concurrent writes from successive ones. */
  seen: cursors,
  /** On derived rows only: the transform, and the cursors of the raw events that it read. */
  derived: z.object({ transform: z.string(), inputs: cursors }).optional(),
  /** On the rows that survive an erasure: the event that first wrote them, as which they still count. */
  origin: z.object({ log: logId, seq: z.int(), device: deviceId, time: z.int(), seen: cursors }).optional(),
});
export type Change = z.infer<typeof change>;

/** What every format has, so that any release can check an event and pass it on. */
export const envelope = z.object({
  format: z.int().min(1),
  log: logId,
  seq: z.int().min(1),
  prev: hex(32).nullable(),
  device: deviceId,
  /** Hybrid logical time: microseconds since 1970, pushed past every time seen before. */
  time: z.int(),
  /** The next event was appended with this one: neither counts without the other. */
  more: z.boolean(),
  payload: hex(32).nullable(),
});
export type Envelope = z.infer<typeof envelope>;

/** Format 2 adds `origin` and statements. An event that needs neither is written as format 1. */
export const eventHeader = envelope.extend({ ...change.shape, format: z.literal([1, 2]), payload: hex(32) });
export type EventHeader = z.infer<typeof eventHeader>;

export const deviceName = z
  .string()
  .trim()
  .regex(/^[^\p{Cc}\u2028-\u202e\u2066-\u2069]{1,64}$/u, 'give a name of 1 to 64 characters, on one line');

/** For each log id, sequence numbers. */
export const eventSet = z.record(logId, z.array(z.int().min(1)));
export type EventSet = z.infer<typeof eventSet>;

export const statement = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('admit'), key: publicKey, name: deviceName }),
  z.object({ kind: z.literal('name'), device: deviceId, name: deviceName }),
  /** `cuts` and `keeps` are the events and the statements (by hash) of that device that still count. */
  z.object({ kind: z.literal('revoke'), device: deviceId, cuts: cursors, keeps: z.array(hex(32)) }),
  z.object({ kind: z.literal('erase'), payloads: eventSet }),
]);
export type Statement = z.infer<typeof statement>;

export const statementHeader = envelope.extend({ format: z.literal(2), statement });

export const storedEvent = z.object({
  kind: z.literal('rows'),
  header: eventHeader,
  payloadFile: z.string(),
});
export type StoredEvent = z.infer<typeof storedEvent>;

export const loggedEvent = z.discriminatedUnion('kind', [
  storedEvent,
  /** Its rows no longer count. Its shape still does. */
  z.object({ kind: z.literal('erased'), header: eventHeader }),
  z.object({ kind: z.literal('statement'), header: envelope }),
  /** From a newer release. */
  z.object({ kind: z.literal('unknown'), header: envelope }),
]);
export type LoggedEvent = z.infer<typeof loggedEvent>;

export const logStatus = z.object({
  device: z.string(),
  events: z.int(),
  cursors,
  /**
   * Changes whenever an event that was read before would now read otherwise: after an erasure, a revocation
   * or an upgrade. A reader must then start over.
   */
  generation: z.string(),
  /** The last event that counts in each log of a revoked device. */
  cuts: cursors,
  /** The events that were found damaged when they were read. */
  damaged: eventSet.optional(),
});
export type LogStatus = z.infer<typeof logStatus>;

export const member = z.object({ id: deviceId, key: publicKey, name: z.string(), revoked: z.boolean() });
export type Member = z.infer<typeof member>;

/** One line of a log with the key that signed it: enough to check it without the rest of the log. */
export const signedRecord = z.object({ owner: publicKey, line: z.string() });
export type SignedRecord = z.infer<typeof signedRecord>;

/** What a device tells a peer that it holds. */
export const holdings = z.object({
  /** For each log, its length and the start of its last hash. */
  heads: z.record(logId, z.tuple([z.int().min(1), z.string()])),
  /** Where to resume a write of which only a part has arrived. */
  partial: cursors,
  /** Forked logs, of which no more is taken. */
  closed: z.array(logId),
  /** Damaged events, and payloads that were erased by a statement that no longer counts. */
  wanted: eventSet,
  /** A digest of the statements held. */
  statements: z.string(),
});
export type Holdings = z.infer<typeof holdings>;

export const fork = z.object({ log: logId, device: deviceId, seq: z.int() });
export type Fork = z.infer<typeof fork>;

/** Events of one log in a row. `payloadFile` is null where there is no payload, or it was erased. */
export const parcel = z.object({
  owner: publicKey,
  log: logId,
  events: z.array(z.object({ line: z.string(), payloadFile: z.string().nullable() })),
});
export type Parcel = z.infer<typeof parcel>;

export const receipt = z.object({
  stored: z.int(),
  /** The sender holds the log at least this far. */
  reached: z.int(),
  /** Why the rest was not stored, unless it was only repeated or early. */
  refusal: z.string().nullable(),
  /** This device's own record, when the parcel first proved a fork. */
  witness: signedRecord.nullable(),
});
export type Receipt = z.infer<typeof receipt>;

export const eventLogActions = {
  /** All of the changes and the erasure, or nothing. Answers once they are on disk. */
  'event-log.append': action(
    z.object({ changes: z.array(z.object({ change, stagedFile: z.string() })), erase: eventSet.optional() }),
    z.object({ cursors }),
    bulkTimeoutMs,
  ),
  /**
   * The next page of checked events. A page never splits what was appended together. It fails if `after` is past
   * the end of one of this device's logs; with `whole`, of any log.
   */
  'event-log.read': action(
    z.object({ after: cursors, whole: z.boolean().optional() }),
    z.array(loggedEvent),
    bulkTimeoutMs,
  ),
  'event-log.verify': action(nothing, z.object({ logs: z.int(), events: z.int() }), bulkTimeoutMs),
  'event-log.status': action(nothing, logStatus),

  /** This device first. */
  'event-log.members': action(nothing, z.array(member)),
  'event-log.admit': action(z.object({ key: publicKey, name: deviceName }), nothing),
  'event-log.rename': action(z.object({ device: deviceId, name: deviceName }), nothing),
  'event-log.revoke': action(z.object({ device: deviceId }), nothing),

  'event-log.holdings': action(nothing, holdings),
  'event-log.forks': action(nothing, z.array(fork)),
  /** This device's records that contradict a peer's heads. */
  'event-log.compare': action(holdings.pick({ heads: true }), z.array(signedRecord)),
  'event-log.statements': action(nothing, z.array(signedRecord)),
  'event-log.acceptStatements': action(z.object({ records: z.array(signedRecord) }), nothing, 60_000),
  /** At most `limit` events after `after`, and a few MB. */
  'event-log.export': action(z.object({ log: logId, after: z.int(), limit: z.int() }), parcel, 60_000),
  /** Takes over the staged files of the events that it stores. */
  'event-log.accept': action(parcel, receipt, 60_000),
};

export const eventLogEvents = {
  /** `received` is true when the change came from a peer, or altered the generation. */
  'event-log.changed': z.object({ received: z.boolean() }),
};
