import type { FileContext } from '@shenas/sdk';
import type { Entry } from './entry.ts';
import { latestVersions, withoutDeleted } from './google-entries.ts';
import { localDate, toIso, toWallClock, type CsvLayout } from './layout.ts';
import { sportName } from './sports.ts';
import { exercises, fitbitOrigin, readings, sleep, steps } from './tables.ts';

const googleOrigin = 'google';
const originOf = (entry: Entry): string => `${googleOrigin}/${entry.text('data source') ?? ''}`;

function offsetMs(entry: Entry, name: string, time: number, { options }: FileContext): number {
  return (
    entry.offsetMs(name) ??
    Temporal.Instant.fromEpochMilliseconds(time).toZonedDateTimeISO(options.timezone).offsetNanoseconds / 1e6
  );
}

/** A day's reading is stamped at midnight with a Z, which is a label and no instant. */
function dailyReading(metric: string, heading: string, origin = originOf): CsvLayout {
  return {
    table: readings,
    headings: ['timestamp', heading],
    read(entry) {
      const value = entry.measured(heading);
      if (value === null) return undefined;
      const date = entry.date('timestamp');
      return { origin: origin(entry), metric, clock: date, date, value };
    },
  };
}

const stepCounts: CsvLayout = {
  table: steps,
  headings: ['timestamp', 'steps', 'data source'],
  // The live pace of a walk repeats its steps.
  without: ['distance millimeters'],
  read(entry, context) {
    const count = entry.measured('steps');
    if (count === null) return undefined;
    const start = entry.time('timestamp');
    return { origin: originOf(entry), start_at: toIso(start), date: localDate(start, context), steps: count };
  },
};

export const csvLayouts: CsvLayout[] = [
  { ...dailyReading('hrv_ms', 'rmssd', () => fitbitOrigin), headings: ['timestamp', 'rmssd', 'nremhr'] },
  dailyReading('hrv_ms', 'average heart rate variability milliseconds'),
  { ...dailyReading('resting_hr', 'beats per minute'), name: /^daily_resting_heart_rate/i },
  stepCounts,
  { ...stepCounts, headings: ['timestamp', 'steps'], name: /^steps_\d{4}-\d\d-\d\d\.csv$/i },
  {
    table: readings,
    headings: ['timestamp', 'weight grams'],
    read(entry, context) {
      const grams = entry.measured('weight grams');
      if (grams === null) return undefined;
      const time = entry.time('timestamp');
      const date = localDate(time, context);
      return { origin: googleOrigin, metric: 'weight_kg', clock: toIso(time), date, value: grams / 1000 };
    },
  },
  {
    table: sleep,
    headings: ['sleep id', 'minutes asleep', 'sleep start', 'sleep end'],
    select: latestVersions,
    read(entry, context) {
      const minutes = entry.measured('minutes asleep');
      if (minutes === null) return undefined;
      const wallClock = (edge: string): string => {
        const time = entry.time(`sleep ${edge}`);
        return toWallClock(time + offsetMs(entry, `${edge} utc offset`, time, context));
      };
      const [start, end] = [wallClock('start'), wallClock('end')];
      return {
        origin: googleOrigin,
        id: entry.text('sleep id') ?? start,
        date: end.slice(0, 10),
        local_start: start,
        local_end: end,
        asleep_min: minutes,
      };
    },
  },
  {
    table: exercises,
    headings: ['exercise id', 'exercise start', 'exercise end', 'activity name'],
    select: withoutDeleted,
    read(entry, context) {
      const [start, end] = [entry.time('exercise start'), entry.time('exercise end')];
      const name = entry.text('activity name');
      const millimetres =
        entry.measured('manually logged total distance mm') ?? entry.measured('tracker total distance mm');
      return {
        origin: googleOrigin,
        id: entry.text('exercise id') ?? toIso(start),
        start_at: toIso(start),
        date: toIso(start + offsetMs(entry, 'utc offset', start, context)).slice(0, 10),
        name,
        sport: sportName(name, context.note),
        duration_s: end > start ? (end - start) / 1000 : null,
        distance_m: millimetres && millimetres / 1000,
      };
    },
  },
];
