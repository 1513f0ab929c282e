import type { Cursor, Row } from '../pipe.ts';
import { typeOfText } from './value-types.ts';

export type CursorValue = string | number;

export interface CursorTracker {
  since: CursorValue | undefined;
  see(row: Row): void;
  /**
   * Before the end it stays one value behind, since more rows of the latest may follow, and one value alone shows
   * no order. Rows that came out of order leave it unmoved: older ones may still be to come.
   */
  reached(isEnd: boolean): CursorValue | undefined;
}

const dayMs = 86_400_000;

export function trackCursor(resource: string, cursor: Cursor, saved: CursorValue | undefined): CursorTracker {
  const { field, initial, lag = 0 } = cursor;
  if (!(lag >= 0)) throw new Error(`the lag of ${resource} is ${lag}, but must be 0 or more`);
  const steps = field.split('.');
  let greatest: { value: CursorValue; rank: Rank } | undefined;
  let passed: typeof greatest;
  let isAscending = true;

  let since = saved === undefined ? initial : lessLag(resource, saved, lag);
  if (since !== undefined && initial !== undefined && rankOf(since) < rankOf(initial)) since = initial;

  return {
    since,
    see(row) {
      const found = row[field] ?? steps.reduce<unknown>((at, step) => (at as Row | undefined)?.[step], row);
      const value =
        found instanceof Date ? found.toISOString() : typeof found === 'bigint' ? `${found}` : found;
      if (typeof value !== 'string' && typeof value !== 'number') {
        throw new Error(`a row of ${resource} has no text or number in its cursor field ${field}`);
      }
      if (value === greatest?.value) return;
      const rank = rankOf(value);
      if (greatest && rank < greatest.rank) isAscending = false;
      else {
        if (greatest && rank > greatest.rank) passed = greatest;
        greatest = { value, rank };
      }
    },
    reached(isEnd) {
      const safe = isEnd ? greatest : isAscending ? passed : undefined;
      return !safe || (saved !== undefined && safe.rank < rankOf(saved)) ? saved : safe.value;
    },
  };
}

type Rank = number | bigint | string;

/** As text, "9" would follow "10", and timestamps with different offsets would be out of order. */
function rankOf(value: CursorValue): Rank {
  if (typeof value === 'number') return value;
  if (/^-?\d+$/.test(value)) return BigInt(value);
  if (/^-?\d+\.\d+$/.test(value)) return Number(value);
  return textToInstant(value) ?? value;
}

const zonelessTime = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d(\.\d+)?)?$/;

function textToInstant(text: string): number | undefined {
  if (!/^\d{4}-\d\d-\d\d/.test(text)) return undefined;
  const instant = Date.parse(zonelessTime.test(text) ? `${text}Z` : text);
  return Number.isNaN(instant) ? undefined : instant;
}

function lessLag(resource: string, value: CursorValue, lag: number): CursorValue {
  if (lag === 0) return value;
  if (typeof value === 'number') return value - lag;
  if (/^-?\d+$/.test(value)) return `${BigInt(value) - BigInt(Math.ceil(lag))}`;
  const instant = textToInstant(value);
  if (instant === undefined)
    throw new Error(`the cursor of ${resource} has a lag, but is no date, time or number`);
  if (typeOfText(value) === 'date') return new Date(instant - lag * dayMs).toISOString().slice(0, 10);
  const earlier = new Date(instant - lag * 1000).toISOString().replace('.000Z', 'Z');
  // In the source's own spelling, which is the one that it is sure to take.
  return zonelessTime.test(value) ? earlier.slice(0, -1).replace('T', value.charAt(10)) : earlier;
}
