/** What is kept by the day. A day with nothing measured is a row of nulls, which replaces what was there. */
import { CredentialsError, type ColumnType, type Row } from '@shenas/sdk';
import type { Account } from './api.ts';
import { addDays } from './history.ts';
import { asRow, asText, isRow, unexpected } from './service.ts';
import { amount, day, instant, listOf, positive } from './values.ts';

export interface DailyTable {
  name: string;
  columns: Record<string, ColumnType>;
  read(account: Account, from: string, to: string): Promise<Row[]>;
}

const maxOffsetMinutes = 14 * 60;

const floats = (...names: string[]): DailyTable['columns'] =>
  Object.fromEntries(names.map((name) => [name, 'float']));

function dayByDay(
  ask: (account: Account, date: string) => Promise<unknown>,
  toValues: (reply: Row) => Row,
): DailyTable['read'] {
  return async (account, from, to) => {
    const rows: Row[] = [];
    for (let date = from; date <= to; date = addDays(date, 1)) {
      const reply = await ask(account, date);
      if (reply == null) continue;
      if (!isRow(reply) || 'error' in reply) throw unexpected(`reply for ${date}`);
      rows.push({ date: day(reply.calendarDate ?? date), ...toValues(reply) });
    }
    return rows;
  };
}

const days: DailyTable = {
  name: 'days',
  columns: floats(
    'steps',
    'resting_hr',
    'min_hr',
    'max_hr',
    'distance_m',
    'total_kcal',
    'active_kcal',
    'stress',
    'moderate_min',
    'vigorous_min',
    'floors',
    'body_battery_high',
    'body_battery_low',
  ),
  read: dayByDay(
    ({ get, displayName }, calendarDate) =>
      get(`/usersummary-service/usersummary/daily/${encodeURIComponent(displayName)}`, { calendarDate }),
    (summary) => {
      if (summary.privacyProtected === true)
        throw new CredentialsError("Garmin withholds the account's daily summaries");
      return {
        // Zero is a day on which the watch was not worn.
        steps: positive(summary.totalSteps),
        resting_hr: positive(summary.restingHeartRate),
        min_hr: positive(summary.minHeartRate),
        max_hr: positive(summary.maxHeartRate),
        distance_m: amount(summary.totalDistanceMeters),
        total_kcal: amount(summary.totalKilocalories),
        active_kcal: amount(summary.activeKilocalories),
        stress: amount(summary.averageStressLevel),
        moderate_min: amount(summary.moderateIntensityMinutes),
        vigorous_min: amount(summary.vigorousIntensityMinutes),
        floors: amount(summary.floorsAscended),
        body_battery_high: amount(summary.bodyBatteryHighestValue),
        body_battery_low: amount(summary.bodyBatteryLowestValue),
      };
    },
  ),
};

const sleep: DailyTable = {
  name: 'sleep',
  columns: {
    start_at: 'timestamp',
    end_at: 'timestamp',
    ...floats('utc_offset_min', 'asleep_s', 'deep_s', 'light_s', 'rem_s', 'awake_s', 'nap_s', 'score'),
  },
  read: dayByDay(
    async ({ get, displayName }, date) => {
      const path = `/wellness-service/wellness/dailySleepData/${encodeURIComponent(displayName)}`;
      const reply = await get(path, { date, nonSleepBufferMinutes: 60 });
      if (reply !== null && !('dailySleepDTO' in asRow(reply))) throw unexpected(`sleep for ${date}`);
      return asRow(reply).dailySleepDTO;
    },
    (reply) => {
      const [deep, light, rem] = ['deep', 'light', 'rem'].map(
        (stage) => amount(reply[`${stage}SleepSeconds`]) ?? 0,
      );
      const staged = (deep ?? 0) + (light ?? 0) + (rem ?? 0);
      // Before the watch reports, Garmin may fill in the usual bedtime from the settings.
      const isAssumed = staged === 0 && reply.sleepWindowConfirmed === false;
      const asleep = isAssumed ? null : (positive(reply.sleepTimeSeconds) ?? (staged || null));
      const night = asleep ? reply : {};
      return {
        start_at: instant(night.sleepStartTimestampGMT),
        end_at: instant(night.sleepEndTimestampGMT),
        utc_offset_min: offsetMinutes(night),
        asleep_s: asleep,
        deep_s: amount(night.deepSleepSeconds),
        light_s: amount(night.lightSleepSeconds),
        rem_s: amount(night.remSleepSeconds),
        awake_s: amount(night.awakeSleepSeconds),
        nap_s: positive(reply.napTimeSeconds),
        score: amount(asRow(asRow(night.sleepScores).overall).value),
      };
    },
  ),
};

/** The `Local` number is a wall clock and no instant. For some accounts it is shifted twice. */
function offsetMinutes({ sleepStartTimestampLocal: local, sleepStartTimestampGMT: utc }: Row): number | null {
  if (typeof local !== 'number' || typeof utc !== 'number') return null;
  const minutes = Math.round((local - utc) / 60_000);
  return Math.abs(minutes) <= maxOffsetMinutes ? minutes : null;
}

const hrv: DailyTable = {
  name: 'hrv',
  columns: { status: 'text', ...floats('hrv_ms', 'weekly_ms', 'highest_ms') },
  async read({ get }, from, to) {
    const reply = await get(`/hrv-service/hrv/daily/${from}/${to}`);
    return listOf(reply === null ? [] : asRow(reply).hrvSummaries, 'HRV').map((summary) => ({
      date: day(summary.calendarDate),
      status: asText(summary.status),
      hrv_ms: positive(summary.lastNightAvg),
      weekly_ms: positive(summary.weeklyAvg),
      highest_ms: positive(summary.lastNight5MinHigh),
    }));
  },
};

const spo2: DailyTable = {
  name: 'spo2',
  columns: floats('average_pct', 'lowest_pct', 'asleep_pct'),
  read: dayByDay(
    ({ get }, date) => get(`/wellness-service/wellness/daily/spo2/${date}`),
    (reply) => ({
      average_pct: positive(reply.averageSpO2),
      lowest_pct: positive(reply.lowestSpO2),
      asleep_pct: positive(reply.avgSleepSpO2),
    }),
  ),
};

/** The cheapest first, so that a sync that is cut short has brought the most. */
export const dailyTables = [hrv, days, sleep, spo2];
