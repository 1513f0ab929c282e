/** Garmin reports no deletions, and these take few requests, so each sync reads them whole. */
import { instantToLocalDate, offsetPages, type Resource, type Row } from '@shenas/sdk';
import { garminTypeToSport } from '@shenas/sdk/tracks';
import type { Account } from './api.ts';
import { addDays } from './history.ts';
import { asRow, asText, unexpected } from './service.ts';
import { amount, day, instant, listOf, positive } from './values.ts';

/** The watch may be a day or two ahead of the person's time zone. */
const everythingUpTo = (today: string): Record<string, string> => ({
  startDate: '1990-01-01',
  endDate: addDays(today, 2),
});

export function weightsResource({ get }: Account, today: string): Resource {
  return {
    name: 'weights',
    key: ['id'],
    mode: 'replace',
    columns: {
      id: 'text',
      date: 'date',
      measured_at: 'timestamp',
      weight_kg: 'float',
      bmi: 'float',
      body_fat_pct: 'float',
      muscle_kg: 'float',
    },
    async *rows() {
      const reply = await get('/weight-service/weight/dateRange', everythingUpTo(today));
      yield listOf(asRow(reply).dateWeightList, 'weights').map((entry) => ({
        id: asText(entry.samplePk) ?? asText(entry.timestampGMT) ?? day(entry.calendarDate),
        date: day(entry.calendarDate),
        measured_at: instant(entry.timestampGMT),
        weight_kg: positive(entry.weight, 1000),
        bmi: positive(entry.bmi),
        body_fat_pct: positive(entry.bodyFat),
        muscle_kg: positive(entry.muscleMass, 1000),
      }));
    },
  };
}

export function activitiesResource({ get }: Account, today: string, timezone: string): Resource {
  const path = '/activitylist-service/activities/search/activities';
  return {
    name: 'activities',
    key: ['id'],
    mode: 'replace',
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
      ascent_m: 'float',
      calories_kcal: 'float',
      average_hr: 'float',
      max_hr: 'float',
    },
    async *rows() {
      const pages = offsetPages(async (start) =>
        listOf(await get(path, { ...everythingUpTo(today), start, limit: 100 }), 'activities'),
      );
      for await (const page of pages) yield page.map((activity) => activityToRow(activity, timezone));
    },
  };
}

function activityToRow(activity: Row, timezone: string): Row {
  const id = asText(activity.activityId);
  if (!id) throw unexpected('id for an activity');
  const start = instant(activity.startTimeGMT ?? activity.beginTimestamp);
  const localStart = activity.startTimeLocal ?? activity.startLocal;
  const type = asText(asRow(activity.activityType).typeKey ?? activity.activityType);
  return {
    id,
    parent_id: asText(activity.parentId),
    start_at: start,
    date: day(localStart ?? (start && instantToLocalDate(Date.parse(start), timezone))),
    name: asText(activity.activityName),
    type,
    sport: garminTypeToSport(type ?? ''),
    duration_s: positive(activity.duration),
    elapsed_s: positive(activity.elapsedDuration),
    distance_m: positive(activity.distance),
    ascent_m: amount(activity.elevationGain),
    calories_kcal: positive(activity.calories),
    average_hr: positive(activity.averageHR),
    max_hr: positive(activity.maxHR),
  };
}
