import { InputError } from '@shenas/sdk';
import { calendarDate, quoteCell } from '@shenas/sdk/tables';

const cure = 'Import the file as Garmin exported it';
const isoTime = /^(\d{4})-(\d\d)-(\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-]\d\d:?\d\d)?)?$/;
const namedMonthTime = /^[A-Z][a-z]{2} \d\d?, \d{4},? \d\d?:\d\d:\d\d\s[AP]M$/;
const [earliestMs, latestMs] = [Date.UTC(1971, 0), Date.UTC(2200, 0)];

/** One JSON object of the export. A field that is absent is null; one of the wrong kind is an error. */
export class Entry {
  readonly #fields: Record<string, unknown>;
  readonly #place: string;

  constructor(value: unknown, place: string) {
    if (typeof value !== 'object' || value === null || Array.isArray(value)) {
      throw new InputError(`${place} is not an object`, cure);
    }
    this.#fields = value as Record<string, unknown>;
    this.#place = place;
  }

  child(name: string): Entry | undefined {
    const value = this.#fields[name];
    return typeof value === 'object' && value !== null ? new Entry(value, this.#place) : undefined;
  }

  list(name: string): Entry[] {
    const value = this.#fields[name] ?? [];
    if (!Array.isArray(value)) throw this.#fault(name, 'a list');
    return value.map((item, index) => new Entry(item, `Entry ${index + 1} of ${name}`));
  }

  text(name: string): string | null {
    const value = this.#fields[name] ?? null;
    if (value === null) return null;
    if (typeof value === 'object') throw this.#fault(name, 'text');
    return String(value);
  }

  /** Garmin writes zero or a negative number for what it did not measure. */
  measured(name: string, divisor = 1): number | null {
    const text = this.text(name);
    if (text === null) return null;
    if (!(Math.abs(Number(text)) < 1e15)) throw this.#fault(name, 'a number');
    return Number(text) > 0 ? Number(text) / divisor : null;
  }

  /** Epoch milliseconds. A time with no offset is taken as UTC, so a local one keeps its wall clock. */
  time(name: string): number | null {
    const text = this.child(name)?.text('date') ?? this.text(name);
    if (text === null) return null;
    const time = textToEpochMs(text);
    if (!(time >= earliestMs && time < latestMs)) throw this.#fault(name, 'a date');
    return time;
  }

  instant(name: string): string | null {
    const time = this.time(name);
    return time === null ? null : new Date(time).toISOString();
  }

  date(name: string): string | null {
    return this.instant(name)?.slice(0, 10) ?? null;
  }

  missing(name: string): never {
    throw new InputError(`${this.#place} has no ${name}`, cure);
  }

  #fault(name: string, kind: string): InputError {
    const value = this.#fields[name];
    const shown = typeof value === 'object' ? 'its value' : quoteCell(String(value));
    return new InputError(`${this.#place}, ${name}: ${shown} is not ${kind}`, cure);
  }
}

function textToEpochMs(text: string): number {
  if (/^\d+(\.\d+)?$/.test(text)) return Number(text);
  if (namedMonthTime.test(text)) return Date.parse(`${text.replace(/\s/g, ' ')} UTC`);
  const [, year, month, day, clock = '00:00', offset = 'Z'] = isoTime.exec(text) ?? [];
  const date = calendarDate(Number(year), Number(month), Number(day));
  return date ? Date.parse(`${date}T${clock}${offset}`) : NaN;
}

export function parseEntries(text: string): Entry[] {
  let parsed: unknown;
  try {
    parsed = JSON.parse(text);
  } catch (error) {
    const reason = String(error).replace(/\s+/g, ' ');
    throw new InputError(`The JSON is damaged or cut off (${reason})`, 'Download the export again');
  }
  return [parsed].flat().map((value, index) => new Entry(value, `Entry ${index + 1}`));
}
