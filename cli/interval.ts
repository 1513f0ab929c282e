import { InvalidArgumentError } from 'commander';
import type { IntervalChoice } from '../lib/contracts/syncing.ts';

const minutesByUnit: Record<string, number> = { d: 24 * 60, h: 60, m: 1 };
const yearMinutes = 365 * 24 * 60;

export function parseInterval(text: string): IntervalChoice {
  if (text === 'off' || text === 'default') return text;
  const [, count, unit = ''] = /^(\d+)([mhd])$/.exec(text) ?? [];
  const minutes = Number(count) * (minutesByUnit[unit] ?? 0);
  if (minutes >= 1 && minutes <= yearMinutes) return minutes;
  throw new InvalidArgumentError(
    'Give an interval from 1m to 365d, such as 30m, 6h or 1d; or off, or default.',
  );
}

/** As `parseInterval` reads it. */
export function minutesToInterval(minutes: number): string {
  const [unit, size] = Object.entries(minutesByUnit).find(([, each]) => minutes % each === 0) ?? ['m', 1];
  return `${minutes / size}${unit}`;
}
