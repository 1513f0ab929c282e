import { instantToLocalDate, type ColumnType, type FileContext, type Row } from '@shenas/sdk';
import { garminTypeToSport } from '@shenas/sdk/tracks';
import type { Entry } from './entry.ts';

export interface Table {
  name: string;
  /** What an entry lacks when `read` gives no row. */
  subject: string;
  key: string[];
  columns: Record<string, ColumnType>;
  read(entry: Entry, context: FileContext): Row | undefined;
}

const dayOf = (entry: Entry): string => entry.date('calendarDate') ?? entry.missing('calendarDate');

/** Zero, or within a year of the day on which a Garmin's clock begins. */
function isFromUnsetClock(start: string | null): boolean {
  const epochMs = Number(start ?? NaN);
  return epochMs <= 0 || Math.abs(epochMs - Date.UTC(1989, 11, 31)) < 365 * 86_400_000;
}

export const activities: Table = {
  name: 'activities',
  subject: "start time, as the watch's clock was not set",
  key: ['id'],
  columns: {
    id: 'text',
    parent_id: 'text',
    start_at: 'timestamp',
    date: 'date',
    name: 'text',
    type: 'text',
    sport: 'text',
    duration_s: 'float',
    elapsed_s: 'float',
    distance_m: 'float',
    average_hr: 'float',
  },
  read(entry, { options: { timezone }, note }) {
    const startField = entry.text('startTimeGmt') === null ? 'beginTimestamp' : 'startTimeGmt';
    if (isFromUnsetClock(entry.text(startField))) return undefined;
    const start = entry.time(startField) ?? entry.missing('startTimeGmt');
    const localDate = entry.date('startTimeLocal');
    if (!localDate) note(`Activities with no local time were put on the days of ${timezone}.`);
    const type = entry.child('activityType')?.text('typeKey') ?? entry.text('activityType');
    return {
      id: entry.text('activityId') ?? String(start),
      parent_id: entry.text('parentId'),
      start_at: new Date(start).toISOString(),
      date: localDate ?? instantToLocalDate(start, timezone),
      name: entry.text('name'),
      type,
      sport: garminTypeToSport(type ?? entry.text('sportType') ?? ''),
      duration_s: entry.measured('duration', 1000),
      elapsed_s: entry.measured('elapsedDuration', 1000),
      distance_m: entry.measured('distance', 100),
      average_hr: entry.measured('avgHr'),
    };
  },
};

export const days: Table = {
  name: 'days',
  subject: 'steps or resting heart rate',
  key: ['date'],
  columns: { date: 'date', steps: 'float', resting_hr: 'float', distance_m: 'float', active_kcal: 'float' },
  read(entry) {
    const steps = entry.measured('totalSteps');
    // Where both are present, restingHeartRate is the mean of a week.
    const restingHr = entry.measured('currentDayRestingHeartRate') ?? entry.measured('restingHeartRate');
    if (steps === null && restingHr === null) return undefined;
    return {
      date: dayOf(entry),
      steps,
      resting_hr: restingHr,
      distance_m: entry.measured('totalDistanceMeters'),
      active_kcal: entry.measured('activeKilocalories'),
    };
  },
};

export const sleep: Table = {
  name: 'sleep',
  subject: 'measured sleep',
  key: ['date'],
  columns: {
    date: 'date',
    start_at: 'timestamp',
    end_at: 'timestamp',
    asleep_s: 'float',
    deep_s: 'float',
    light_s: 'float',
    rem_s: 'float',
  },
  read(entry) {
    const [deep, light, rem] = ['deep', 'light', 'rem'].map((name) => entry.measured(`${name}SleepSeconds`));
    // A night without the watch still has a start and an end: the usual bedtime from the settings.
    const asleep = (deep ?? 0) + (light ?? 0) + (rem ?? 0) || entry.measured('sleepTimeSeconds');
    if (!asleep) return undefined;
    return {
      date: dayOf(entry),
      start_at: entry.instant('sleepStartTimestampGMT'),
      end_at: entry.instant('sleepEndTimestampGMT'),
      asleep_s: asleep,
      deep_s: deep,
      light_s: light,
      rem_s: rem,
    };
  },
};

export const weights: Table = {
  name: 'weights',
  subject: 'weight',
  key: ['date', 'sequence'],
  columns: { date: 'date', sequence: 'float', measured_at: 'timestamp', weight_kg: 'float' },
  read(entry, { options }) {
    const [weight, about] = [entry.child('weight'), entry.child('metaData')];
    const kilograms = weight?.measured('weight', 1000);
    if (!weight || !kilograms) return undefined;
    const time = weight.time('timestampGMT');
    return {
      date:
        about?.date('calendarDate') ??
        instantToLocalDate(time ?? entry.missing('calendarDate'), options.timezone),
      sequence: about?.measured('sequence') ?? entry.measured('version') ?? time ?? 0,
      measured_at: weight.instant('timestampGMT'),
      weight_kg: kilograms,
    };
  },
};

export const hrv: Table = {
  name: 'hrv',
  subject: 'HRV',
  key: ['date'],
  columns: { date: 'date', hrv_ms: 'float' },
  read(entry) {
    const metric = entry.list('metrics').find((each) => each.text('type') === 'HRV');
    const value = metric?.measured('value');
    return value ? { date: dayOf(entry), hrv_ms: value } : undefined;
  },
};

export const tables = [activities, days, sleep, weights, hrv];
