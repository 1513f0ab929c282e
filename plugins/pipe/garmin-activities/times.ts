import { InputError } from '@shenas/sdk';
import { quoteCell, type Cell } from '@shenas/sdk/tables';

const clock = /(?<![\d:+])([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d))?(?:[.,]\d+)?\s*(?:([ap])\.?m\.?)?$/i;
const duration = /^(?:(\d{1,4}):(?=[0-5]\d:))?(\d{1,3}):([0-5]\d(?:[.,]\d+)?)$/;

export function isBlank({ text }: Cell): boolean {
  return /^[-:]*$/.test(text);
}

/** The time of day in a date cell, as `HH:MM:SS`. */
export function readClock({ line, text }: Cell): string {
  const [, hour, minute, second = '00', half] = clock.exec(text) ?? [];
  if (!hour) {
    throw new InputError(
      `Line ${line}: ${quoteCell(text)} has no local time of day`,
      'Write it like 2025-04-30 07:15:00, or export the file again',
    );
  }
  const hours = half ? (Number(hour) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : Number(hour);
  return `${String(hours).padStart(2, '0')}:${minute}:${second}`;
}

export function readSeconds(cell: Cell): number | null {
  if (isBlank(cell)) return null;
  const [, hours = '0', minutes, seconds] = duration.exec(cell.text) ?? [];
  if (!seconds) {
    throw new InputError(
      `Line ${cell.line}: ${quoteCell(cell.text)} is not a duration`,
      'Write it like 01:05:30',
    );
  }
  return Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds.replace(',', '.'));
}
