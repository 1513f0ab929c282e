import type { Entry } from './entry.ts';
import { localDate, toIso, toWallClock, type JsonLayout } from './layout.ts';
import { sportName } from './sports.ts';
import { exercises, fitbitOrigin as origin, readings, sleep, steps } from './tables.ts';
import { poundKg, weightToKilograms } from './weight-units.ts';

export const series = /"dateTime"\s*:\s*"\d\d\/\d\d\/\d\d \d\d:\d\d:\d\d"/;

const metresByUnit = new Map([
  ['kilometer', 1000],
  ['mile', 1609.344],
  ['meter', 1],
  ['yard', 0.9144],
]);

function distanceOf(entry: Entry): number | null {
  const distance = entry.measured('distance');
  if (distance === null) return null;
  const metres = metresByUnit.get(entry.text('distanceUnit')?.toLowerCase().replace(/s$/, '') ?? '');
  if (!metres) throw entry.fault('distanceUnit', 'a known unit');
  return distance * metres;
}

export const jsonLayouts: JsonLayout[] = [
  {
    table: readings,
    fields: [series, /"value"\s*:\s*\{/, /"date"\s*:/, /"error"\s*:/],
    read(entry) {
      const value = entry.child('value').measured('value');
      if (value === null) return undefined;
      const date = entry.date('dateTime');
      return { origin, metric: 'resting_hr', clock: date, date, value };
    },
  },
  {
    table: steps,
    name: /(^|[^a-z])steps([^a-z]|$)/i,
    fields: [series, /"value"\s*:\s*"?\d/],
    read(entry, context) {
      const count = entry.measured('value');
      if (count === null) return undefined;
      const start = entry.time('dateTime');
      return { origin, start_at: toIso(start), date: localDate(start, context), steps: count };
    },
  },
  {
    table: sleep,
    fields: [/"dateOfSleep"/, /"minutesAsleep"/],
    read(entry) {
      const minutes = entry.measured('minutesAsleep');
      if (minutes === null) return undefined;
      const [start, end] = [toWallClock(entry.time('startTime')), toWallClock(entry.time('endTime'))];
      const id = entry.text('logId') ?? start;
      return { origin, id, date: end.slice(0, 10), local_start: start, local_end: end, asleep_min: minutes };
    },
  },
  {
    table: readings,
    fields: [/"logId"/, /"weight"\s*:/, /"date"\s*:\s*"\d\d\/\d\d\/\d\d"/],
    read(entry, { note }) {
      const weight = entry.measured('weight');
      if (weight === null) return undefined;
      const date = entry.date('date');
      const proven = weightToKilograms(weight, entry.measured('bmi'));
      if (!proven) note('Weights whose BMI does not show their unit were read as pounds.');
      const value = proven ?? weight * poundKg;
      return { origin, metric: 'weight_kg', clock: `${date}T${entry.text('time') ?? ''}`, date, value };
    },
  },
  {
    table: exercises,
    fields: [/"logId"/, /"activityName"/, /"startTime"\s*:\s*"\d\d\/\d\d\/\d\d /],
    read(entry, context) {
      const start = entry.time('startTime');
      const name = entry.text('activityName');
      const milliseconds = entry.measured('activeDuration') ?? entry.measured('duration');
      return {
        origin,
        id: entry.text('logId') ?? toIso(start),
        start_at: toIso(start),
        date: localDate(start, context),
        name,
        sport: sportName(name, context.note, entry.measured('activityTypeId')),
        duration_s: milliseconds && milliseconds / 1000,
        distance_m: distanceOf(entry),
      };
    },
  },
];
