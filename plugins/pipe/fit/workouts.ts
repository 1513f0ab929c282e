import type { Row } from '@shenas/sdk';
import { isAbsolute, toInstant } from './calendar.ts';
import { effortsOf, type Effort } from './effort.ts';
import type { Recording } from './recording.ts';
import type { Source, Table } from './table.ts';

export const workouts: Table = {
  name: 'workouts',
  key: ['id'],
  columns: {
    id: 'text',
    serial: 'integer',
    start_at: 'timestamp',
    date: 'date',
    sport: 'text',
    duration_s: 'float',
    elapsed_s: 'float',
    distance_m: 'float',
    calories: 'integer',
    average_hr: 'integer',
    max_hr: 'integer',
    ascent_m: 'integer',
    totals_from: 'text',
  },
  read: (source) => effortsOf(source.recording).map((effort) => toRow(effort, source)),
};

function toRow(effort: Effort, { recording, calendar, note }: Source): Row {
  const start = isAbsolute(effort.start) ? effort.start : null;
  if (start === null) note("A workout has no date: the device's clock counted from when it was switched on.");
  if (effort.totalsFrom !== 'summary')
    note(`A workout has no summary, so its totals come from its ${effort.totalsFrom}.`);
  return {
    id: workoutId(effort, recording),
    serial: recording.serial,
    start_at: start === null ? null : toInstant(start),
    date: start === null ? null : calendar.dateOf(start),
    sport: effort.sport,
    duration_s: effort.timerS,
    elapsed_s: effort.elapsedS,
    distance_m: effort.distanceM,
    calories: effort.calories ?? null,
    average_hr: effort.averageHr ?? null,
    max_hr: effort.maxHr ?? null,
    ascent_m: effort.ascentM ?? null,
    totals_from: effort.totalsFrom,
  };
}

export function workoutId({ start, timerS, distanceM, sport }: Effort, { serial }: Recording): string {
  // A device-relative start recurs after every battery change, so the totals help tell workouts apart.
  const when = isAbsolute(start) ? [toInstant(start)] : ['undated', start, timerS, distanceM];
  return [...when, sport, serial].join('/');
}
