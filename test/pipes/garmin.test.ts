import assert from 'node:assert/strict';
import { test } from 'node:test';
import { runPipe } from '../../lib/sdk/testing/index.ts';
import garmin from '../../plugins/pipe/garmin/index.ts';
import { activity, serveGarmin } from '../support/garmin-stand-in.ts';
import { transformInMemory } from '../support/pipe.ts';
import { daysAgo, faults } from '../support/stand-ins.ts';
import './garmin-sign-in-cases.ts';

const folder = new URL('../../plugins/pipe/garmin/', import.meta.url);
const nothing = { days: {}, nights: {}, hrv: {}, spo2: {}, weights: [], activities: [] };

const sync = (
  service,
  { since = daysAgo(3), after, credentials = !after && service.issue(), ...more } = {},
) =>
  runPipe(garmin, {
    credentials: credentials || undefined,
    settings: { url: service.url, since },
    fetch: (request) => fetch(request),
    after,
    ...more,
  });

async function lines(result, sql = 'SELECT date, metric, value::DOUBLE FROM metrics.daily ORDER BY ALL') {
  const query = await transformInMemory(folder, result);
  return (await query(sql)).map((row) => Object.values(row).join(' '));
}

const summariesAsked = ({ requests }) =>
  requests.flatMap(({ searchParams }) => searchParams.get('calendarDate') ?? []);
const countOf = ({ requests }, path) => requests.filter(({ pathname }) => pathname.endsWith(path)).length;

test("gives each metric in its unit, a day's last weight, and the legs of a multisport activity", async (t) => {
  const service = await serveGarmin(t);
  const date = daysAgo(2);
  const weighing = (samplePk, weight) => ({ samplePk, calendarDate: date, timestampGMT: samplePk, weight });
  service.weights = [weighing(2000, 70_250), weighing(1000, 71_000)];
  service.activities = [
    activity(21_000_000_001, date, { startTimeLocal: `${daysAgo(3)} 21:00:00` }),
    activity(2, date, { activityType: { typeKey: 'multi_sport' } }),
    activity(3, date, { parentId: 2, activityType: { typeKey: 'lap_swimming' }, distance: 0 }),
  ];
  const result = await sync(service);
  assert.deepEqual(await lines(result), [
    ...['asleep_min 420', 'hrv_ms 44', 'resting_hr 51', 'spo2_pct 95', 'steps 9000', 'weight_kg 70.25'].map(
      (line) => `${date} ${line}`,
    ),
    `${daysAgo(1)} steps 400`,
  ]);
  assert.deepEqual(
    await lines(
      result,
      'SELECT id, date, hour(start_at), sport, duration_s, distance_m FROM metrics.workouts ORDER BY id',
    ),
    [`21000000001 ${daysAgo(3)} 5 running 1800.5 5000`, `3 ${date} 5 swimming 1800.5 `],
  );
});

test('pitfall 11: a night without data stays missing, and an early sync freezes no number', async (t) => {
  const [date, unworn] = [daysAgo(1), daysAgo(2)];
  const service = await serveGarmin(t, {
    ...nothing,
    days: { [date]: { totalSteps: 400, restingHeartRate: 60 }, [unworn]: { totalSteps: 0 } },
    nights: { [date]: { sleepTimeSeconds: 7 * 3600, sleepWindowConfirmed: false } },
  });
  const early = await sync(service);
  assert.deepEqual(await lines(early), [`${date} resting_hr 60`, `${date} steps 400`]);
  service.days[date] = { totalSteps: 12_000, restingHeartRate: null };
  service.nights[date] = { sleepTimeSeconds: 19_800, sleepWindowConfirmed: true };
  assert.deepEqual(await lines(await sync(service, { after: early })), [
    `${date} asleep_min 330`,
    `${date} steps 12000`,
  ]);
});

/** From 21:47 to 03:51 on the wall clock, so that 3:51 of its 6:04 lie after midnight. */
async function syncNight(t, offsetHours, timezone) {
  const date = daysAgo(2);
  const wallStart = Date.parse(date) - 133 * 60_000;
  const start = wallStart - offsetHours * 3_600_000;
  const night = {
    sleepTimeSeconds: 364 * 60,
    sleepStartTimestampLocal: wallStart,
    sleepStartTimestampGMT: start,
    sleepEndTimestampGMT: start + 364 * 60_000,
  };
  return sync(await serveGarmin(t, { ...nothing, nights: { [date]: night } }), { timezone });
}

test('pitfall 12: a night starts at its GMT time, and Local gives only the offset', async (t) => {
  const { tables } = await syncNight(t, 8, 'Asia/Shanghai');
  const { start_at: start, utc_offset_min: offset } = tables.sleep.find((row) => row.asleep_s);
  assert.deepEqual([Date.parse(start), offset], [Date.parse(`${daysAgo(3)}T13:47Z`), 480]);
});

test('pitfall 13: the whole night counts on the date of waking, east and west of UTC', async (t) => {
  for (const [hours, zone] of [
    [13, 'Pacific/Auckland'],
    [-8, 'America/Los_Angeles'],
  ]) {
    assert.deepEqual(await lines(await syncNight(t, hours, zone)), [
      `${daysAgo(2)} asleep_min 364`,
      `${daysAgo(2)} bedtime -133`,
    ]);
  }
});

test('a later sync reads a week again, or back to the last day measured, and notices deletions', async (t) => {
  const service = await serveGarmin(t, { days: { [daysAgo(12)]: { totalSteps: 1 } } });
  const since = daysAgo(14);
  const first = await sync(service, { since });
  assert.equal(new Set(summariesAsked(service)).size, 15);
  Object.assign(service, { weights: [], activities: service.activities.slice(0, 2), requests: [] });
  service.days[daysAgo(1)] = service.days[daysAgo(11)] = { totalSteps: 2 };
  const second = await sync(service, { since, after: first });
  assert.equal(second.tables.days.filter(({ steps }) => steps).length, 3);
  assert.deepEqual([second.tables.weights.length, second.tables.activities.length], [0, 2]);
  service.requests = [];
  assert.deepEqual((await sync(service, { since, after: second })).tables, second.tables);
  assert.equal(summariesAsked(service)[0], daysAgo(7));
});

test('a backfill that runs out of time says so, and the next sync reads the rest', async (t) => {
  t.mock.timers.enable({ apis: ['Date'], now: Date.parse(daysAgo(0)) });
  const service = await serveGarmin(t, { days: { [daysAgo(40)]: { totalSteps: 7 } } });
  service.fault = ({ searchParams }) =>
    void (searchParams.get('calendarDate') === daysAgo(20) && t.mock.timers.tick(16 * 60_000));
  const first = await sync(service, { since: daysAgo(40) });
  assert.match(first.notes.join(), /still to come/);
  assert.deepEqual([first.tables.days.length, first.tables.sleep.length], [36, 8]);
  Object.assign(service, { fault: null, requests: [] });
  const { tables, notes } = await sync(service, { since: daysAgo(40), after: first });
  assert.deepEqual([tables.days.length, tables.sleep.length, notes], [41, 41, []]);
  assert.equal(summariesAsked(service).length, 8 + 5);
});

test('a token is refreshed before it expires or when it is refused, and a dead one asks for a sign-in', async (t) => {
  const service = await serveGarmin(t);
  const first = await sync(service, { credentials: service.issue(60) });
  assert.match(service.requests[0].pathname, /token$/);
  service.token = 'revoked';
  const second = await sync(service, { after: first });
  assert.equal(second.credentials.di_refresh_token, service.refreshToken);
  service.issue();
  await assert.rejects(sync(service, { after: second }), { option: 'credentials' });
  assert.deepEqual([countOf(service, '/token'), countOf(service, '/login')], [3, 0]);
});

test('a 429 is waited out, and a bot check or an unreadable reply ends the sync with its cause', async (t) => {
  const service = await serveGarmin(t);
  service.fault = () => service.requests.length === 3 && faults.tooMany;
  assert.equal((await sync(service)).tables.activities.length, 3);
  for (const [path, fault, cause] of [
    ['dailySleepData', faults.challengePage, /bot check.*shenasctl import/],
    ['dailySleepData', faults.json({ message: 'Moved' }), /no readable sleep/],
    ['search/activities', faults.empty, /no readable list of activities/],
    ['dateRange', faults.json({}), /no readable list of weights/],
    ['usersummary', faults.json({ totalSteps: '1,5' }), /no readable number/],
    ['usersummary', faults.json({ privacyProtected: true }), /withholds/],
  ]) {
    service.fault = ({ pathname }) => pathname.includes(path) && fault;
    await assert.rejects(sync(service), cause);
  }
});
