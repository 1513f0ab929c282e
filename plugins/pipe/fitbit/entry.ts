import { InputError, parseJson } from '@shenas/sdk';
import { calendarDate, quoteCell } from '@shenas/sdk/tables';

export const cure = 'Import the file as it was exported';
const yearFirst = /^(?<year>\d{4})-(?<month>\d\d)-(?<day>\d\d)(?:[T ](?<clock>.+))?$/;
const monthFirst = /^(?<month>\d\d)\/(?<day>\d\d)\/(?<year>\d\d)(?: (?<clock>.+))?$/;
const clockAndOffset = /^(\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-](?:0\d|1[0-4]):?[0-5]\d)?$/;

/** How one row of a CSV is read, where a spreadsheet has spelled it anew. Its whole column settles that. */
export interface Spelling {
  number(name: string): string;
  date(name: string): string;
}

/** A JSON object or a CSV row. A field that is absent is null; one of the wrong kind is an error. */
export class Entry {
  readonly #fields: Record<string, unknown>;
  readonly #place: string;
  readonly #spelling: Spelling | undefined;

  constructor(value: unknown, place: string, spelling?: Spelling) {
    if (typeof value !== 'object' || value === null || Array.isArray(value)) {
      throw new InputError(`${place} is not an object`, cure);
    }
    this.#fields = value as Record<string, unknown>;
    this.#place = place;
    this.#spelling = spelling;
  }

  child(name: string): Entry {
    return new Entry(this.#fields[name] ?? {}, `${this.#place}, ${name}`);
  }

  text(name: string): string | null {
    const value = this.#fields[name] ?? '';
    if (typeof value === 'object')
      throw new InputError(`${this.#place}: ${name} is not a single value`, cure);
    return String(value).trim() || null;
  }

  /** Fitbit writes zero for what it did not measure. */
  measured(name: string): number | null {
    const text = this.text(name);
    if (text === null || text === 'NaN') return null;
    const value = Number(this.#spelling?.number(name) ?? text);
    if (!(value >= 0 && value < 1e12)) throw this.fault(name, 'a plain number of zero or more');
    return value || null;
  }

  /** Epoch milliseconds. A time with no offset is taken as UTC, so a local one keeps its wall clock. */
  time(name: string): number {
    const { date, clock } = this.#split(name);
    const [, time, offset = 'Z'] = clockAndOffset.exec(clock) ?? [];
    const epochMs = time ? Date.parse(`${date}T${time}${offset}`) : NaN;
    if (Number.isNaN(epochMs)) throw this.fault(name, 'a time');
    return epochMs;
  }

  /** The day as written. */
  date(name: string): string {
    return this.#spelling?.date(name) ?? this.#split(name).date;
  }

  offsetMs(name: string): number | null {
    const text = this.text(name);
    if (text === null) return null;
    const [, sign, hours, minutes] = /^(?:UTC)?([+-]?)(0\d|1[0-4]):?([0-5]\d)$/.exec(text) ?? [];
    if (!hours) throw this.fault(name, 'a UTC offset');
    return (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) * 60_000;
  }

  fault(name: string, kind: string): InputError {
    return new InputError(
      `${this.#place}, ${name}: ${quoteCell(this.text(name) ?? '')} is not ${kind}`,
      cure,
    );
  }

  #split(name: string): { date: string; clock: string } {
    const text = this.text(name) ?? '';
    // Only Fitbit's JSON has the month first. In a CSV, slashes are a spreadsheet's, in an unknown order.
    const match = yearFirst.exec(text) ?? (this.#spelling ? null : monthFirst.exec(text));
    const { year = '', month, day, clock = '00:00' } = match?.groups ?? {};
    const date = calendarDate(Number(year.padStart(4, '20')), Number(month), Number(day));
    if (!date) throw this.fault(name, 'a date as Fitbit writes it');
    return { date, clock };
  }
}

export function jsonEntries(text: string): Entry[] {
  let parsed: unknown;
  try {
    parsed = parseJson(text);
  } catch (error) {
    const reason = String(error).replace(/\s+/g, ' ');
    throw new InputError(`The JSON is damaged or cut off (${reason})`, 'Download the export again');
  }
  return [parsed].flat().map((value, index) => new Entry(value, `Entry ${index + 1}`));
}
