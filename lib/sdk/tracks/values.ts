import { InputError } from '../input-error.ts';
import type { FileContext } from '../pipe.ts';
import { calendarDate } from '../tables/dates.ts';
import { quoteCell } from '../tables/text.ts';
import type { Moment, TrackPoint } from './points.ts';

const mostPoints = 1_000_000;
const mostTracks = 50_000;
const yearMs = 365 * 86_400_000;
const isoTime = /^((\d{4})-(\d\d)-(\d\d))[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|UTC|[+-]\d\d(?::?\d\d)?)?$/i;
const decimal = /^[+-]?(\d+([.,]\d*)?|[.,]\d+)(e[+-]?\d+)?$/i;
const mend = 'Correct it, or export the file again';

export type WrittenPoint = Record<
  'time' | 'latitude' | 'longitude' | 'elevation' | 'heartRate',
  string | undefined
>;

/** Reads the numbers, times and points of one track file. */
export class TrackValues {
  readonly #note: FileContext['note'];
  readonly #told = new Set<string>();
  readonly #zoneName: string;
  readonly #zone: Intl.DateTimeFormat;
  #points = 0;
  #tracks = 0;

  /** `timeZone` is for times that are written without an offset. */
  constructor(timeZone: string, note: FileContext['note']) {
    this.#note = note;
    this.#zoneName = timeZone;
    this.#zone = new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' });
  }

  point(written: WrittenPoint, segment: number, line: number): TrackPoint {
    if (++this.#points > mostPoints) {
      throw new InputError('The file has more than a million points', 'Export it in smaller parts');
    }
    const heartRate = Math.round(this.number(written.heartRate, line) ?? 0);
    return {
      segment,
      time: this.time(written.time, line),
      position: this.#position(this.number(written.latitude, line), this.number(written.longitude, line)),
      elevationM: this.number(written.elevation, line),
      // Straps write 0 or 255 for no reading.
      heartRate: heartRate > 0 && heartRate < 255 ? heartRate : null,
    };
  }

  /** Ends a track. Receivers stamp a first fix with a date years off, which would pass for the start. */
  endTrack(points: TrackPoint[]): void {
    if (++this.#tracks > mostTracks) {
      throw new InputError('The file has more than 50,000 tracks', 'Export it in smaller parts');
    }
    const times = Float64Array.from(points.flatMap(({ time }) => (time ? [time.epochMs] : []))).sort();
    const median = times[times.length >> 1] ?? NaN;
    for (const point of points) {
      if (!point.time || Math.abs(point.time.epochMs - median) < yearMs) continue;
      point.time = null;
      this.#tell('Times that lie more than a year from the rest of their track were left out.');
    }
  }

  /** XML numbers have no thousands marks, so a comma is a decimal one. */
  number(written: string | undefined, line: number): number | null {
    const text = written?.trim();
    if (!text || /^(nan|null|-?inf(inity)?)$/i.test(text)) return null;
    const value = decimal.test(text) ? Number(text.replace(',', '.')) : NaN;
    if (Math.abs(value) < 1e12) return value;
    throw new InputError(`Line ${line}: ${quoteCell(text)} is not a usable number`, mend);
  }

  time(text: string | undefined, line: number): Moment | null {
    if (!text) return null;
    const [, date = '', year, month, day, clock, offset] = isoTime.exec(text) ?? [];
    if (Number(year) <= 1980) {
      this.#tell('Times from a clock that was not set were left out.');
      return null;
    }
    const wallMs = Date.parse(`${date}T${clock}Z`);
    if (Number.isNaN(wallMs) || !calendarDate(Number(year), Number(month), Number(day))) {
      throw new InputError(`Line ${line}: ${quoteCell(text)} is not a time like 2025-04-30T07:00:00Z`, mend);
    }
    if (offset) {
      const shiftMs = offsetToMs(offset);
      return shiftMs === 0 ? { epochMs: wallMs } : { epochMs: wallMs - shiftMs, localDate: date };
    }
    this.#tell(`Times without an offset were read as ${this.#zoneName}.`);
    return { epochMs: wallMs - this.#zoneOffsetMs(wallMs - this.#zoneOffsetMs(wallMs)) };
  }

  #position(latitude: number | null, longitude: number | null): TrackPoint['position'] {
    if (latitude === null || longitude === null) return null;
    const onEarth = Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180;
    if (onEarth && (latitude !== 0 || longitude !== 0)) return { latitude, longitude };
    this.#tell('Positions at 0, 0 or out of range were left out: the device had no fix.');
    return null;
  }

  #zoneOffsetMs(epochMs: number): number {
    return offsetToMs(this.#zone.format(epochMs).split('GMT')[1] ?? '');
  }

  #tell(message: string): void {
    if (!this.#told.has(message)) this.#note(message);
    this.#told.add(message);
  }
}

function offsetToMs(offset: string): number {
  const [, sign, hours = 0, minutes = 0] = /([+-])(\d\d):?(\d\d)?/.exec(offset) ?? [];
  return (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) * 60_000;
}
