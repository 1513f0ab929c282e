import { z } from 'zod';
import { action, bulkTimeoutMs, nothing } from './action.ts';
import { cursors, tableName, tableShape } from './tables.ts';

const hex = (bytes: number): z.ZodString => z.string().regex(new RegExp(`^[0-9a-f]{${bytes * 2}}$`));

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
});
export type Change = z.infer<typeof change>;

export const eventHeader = change.extend({
  format: z.literal(1),
  log: hex(16),
  seq: z.int().min(1),
  prev: hex(32).nullable(),
  device: hex(16),
  /** Hybrid logical time: microseconds since 1970, pushed past every time seen before. */
  time: z.int(),
  /** The next event was appended with this one: neither counts without the other. */
  more: z.boolean(),
  payload: hex(32),
});
export type EventHeader = z.infer<typeof eventHeader>;

export const storedEvent = z.object({ header: eventHeader, payloadFile: z.string() });
export type StoredEvent = z.infer<typeof storedEvent>;

export const eventLogActions = {
  /** All of the changes or none of them. Answers once they are on disk. */
  'event-log.append': action(
    z.object({ changes: z.array(z.object({ change, stagedFile: z.string() })) }),
    z.object({ cursors }),
    bulkTimeoutMs,
  ),
  /** The next page of checked events. A page never splits what was appended together. */
  'event-log.read': action(z.object({ after: cursors }), z.array(storedEvent), bulkTimeoutMs),
  'event-log.verify': action(nothing, z.object({ logs: z.int(), events: z.int() }), bulkTimeoutMs),
  'event-log.status': action(nothing, z.object({ device: z.string(), events: z.int(), cursors })),
};
