/** What the tables should hold, worked out from what the devices were asked to do. */
import assert from 'node:assert/strict';
import type { EventHeader, LoggedEvent } from '../../lib/contracts/event-log.ts';

export interface Row {
  seed: number;
  key: number;
  /** Null for a deletion. */
  value: string | null;
}

export interface Write {
  run: string;
  device: string;
  /** The rows of each of its events. */
  parts: Row[][];
  /** The runs that its device had read. */
  saw: Set<string>;
  /** `either` when it was never acknowledged, or a restore may have taken its only copy. */
  fate: 'kept' | 'gone' | 'either';
}

/** A row of the table, as `key=value@device`, in order. */
export type Table = string[];

export function headersByRun(events: LoggedEvent[]): Map<string, EventHeader[]> {
  const headers = events.flatMap((event) => (event.kind === 'rows' ? event.header : []));
  return Map.groupBy(headers, ({ run }) => run);
}

/** The events give only the times of the writes, and the outcome of those that could go either way. */
export function predictTable(writes: Write[], events: LoggedEvent[]): Table {
  const held = headersByRun(events);
  const versions = writes.flatMap((write) => {
    const headers = held.get(write.run) ?? [];
    const isKept = write.fate === 'either' ? headers.length > 0 : write.fate === 'kept';
    assert.equal(
      headers.length,
      isKept ? write.parts.length : 0,
      `the events of ${write.run} (${write.fate})`,
    );
    return headers.flatMap(({ time, log }, part) =>
      (write.parts[part] ?? []).map((row) => ({ ...row, write, time, tiebreak: write.device + log })),
    );
  });

  return [...Map.groupBy(versions, ({ key }) => key).values()]
    .flatMap((rivals) => {
      const unseen = rivals.filter(({ write }) => !rivals.some((other) => other.write.saw.has(write.run)));
      const [winner] = unseen.toSorted((a, b) => b.time - a.time || (a.tiebreak < b.tiebreak ? 1 : -1));
      return winner?.value ? `${winner.key}=${winner.value}@${winner.write.device}` : [];
    })
    .sort();
}
