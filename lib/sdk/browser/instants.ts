/** When something happened on this device, by the browser's clock. */
import { countOf } from './text.ts';

const secondsByUnit = [
  ['day', 86_400],
  ['hour', 3_600],
  ['minute', 60],
] as const;

export function formatMoment(instant: string, timeStyle: 'short' | 'medium' = 'short'): string {
  return new Date(instant).toLocaleString(undefined, { dateStyle: 'medium', timeStyle });
}

/** `3 hours ago`, or `just now`. */
export function formatAge(instant: string, nowMs: number = Date.now()): string {
  const length = secondsToText((nowMs - Date.parse(instant)) / 1000, Math.floor);
  return length ? `${length} ago` : 'just now';
}

/** `in 3 hours`, or `shortly`. */
export function formatWait(instant: string, nowMs: number = Date.now()): string {
  const length = secondsToText((Date.parse(instant) - nowMs) / 1000, Math.round);
  return length ? `in ${length}` : 'shortly';
}

function secondsToText(seconds: number, round: (count: number) => number): string | undefined {
  const found = secondsByUnit.find(([, size]) => round(seconds / 60) * 60 >= size);
  return found && countOf(round(seconds / found[1]), found[0]);
}
