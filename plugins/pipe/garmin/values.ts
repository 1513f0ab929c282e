import type { Row } from '@shenas/sdk';
import { asText, isRow, unexpected } from './service.ts';

/** Garmin writes null or a negative number for what it did not measure, and some numbers as text. */
export function amount(value: unknown, divisor = 1): number | null {
  if (value == null || value === '') return null;
  const number = Number(asText(value) ?? NaN);
  if (!Number.isFinite(number)) throw unexpected('number for a measurement');
  return number < 0 ? null : number / divisor;
}

/** For what is never zero in a living person. */
export const positive = (value: unknown, divisor = 1): number | null => amount(value, divisor) || null;

/** From epoch milliseconds, or from a time in UTC that is written without its zone. */
export function instant(value: unknown): string | null {
  if (value == null) return null;
  const time = new Date(
    typeof value === 'number' ? value : String(value).replace(' ', 'T').replace(/Z?$/, 'Z'),
  );
  if (Number.isNaN(time.getTime())) throw unexpected('time');
  return time.toISOString();
}

export function day(value: unknown): string {
  const date = /^\d{4}-\d\d-\d\d/.exec(String(value))?.[0];
  if (!date) throw unexpected('date');
  return date;
}

/** A reply without its list must not pass for an empty one, which would delete rows or mark days as read. */
export function listOf(value: unknown, what: string): Row[] {
  if (!Array.isArray(value) || !value.every(isRow)) throw unexpected(`list of ${what}`);
  return value;
}
