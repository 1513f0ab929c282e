import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { test } from 'node:test';
import { runFilePipe } from '../../lib/sdk/testing/index.ts';
import fitbit from '../../plugins/pipe/fitbit/index.ts';
import garminActivities from '../../plugins/pipe/garmin-activities/index.ts';
import garminExport from '../../plugins/pipe/garmin-export/index.ts';
import { importInMemory } from '../support/pipe.ts';
import {
  activitiesCsv,
  csv,
  fitbitFiles,
  fitbitReport,
  garminFiles,
  json,
} from './garmin-fitbit-fixtures.ts';

const pipes = { fitbit, 'garmin-activities': garminActivities, 'garmin-export': garminExport };
const load = (name, files, options) =>
  importInMemory(new URL(`../../plugins/pipe/${name}/`, import.meta.url), files, options);
const daily = async ({ query }) =>
  (await query('FROM metrics.daily ORDER BY date, metric')).map((r) => `${r.date} ${r.metric} ${r.value}`);
const workouts = async ({ query }) =>
  (
    await query(`SELECT strftime(start_at, '%Y-%m-%dT%H:%M:%SZ') AS start, date, sport, duration_s, distance_m
      FROM metrics.workouts ORDER BY start_at`)
  ).map(Object.values);
const listed = async (file, options = { distanceUnit: 'km' }) =>
  (await runFilePipe(garminActivities, file, { options })).tables.activities;
const verdicts = ({ name, bytes }) =>
  Object.entries(pipes)
    .map(
      ([pipe, { recognises }]) =>
        `${pipe} ${recognises({ name, head: Buffer.from(bytes).subarray(0, 65_536) })}`,
    )
    .filter((verdict) => !verdict.endsWith(' no'));

test('Garmin: units, local days, unworn nights, the last weighing and multisport legs', async () => {
  const imported = await load('garmin-export', [...garminFiles, ...garminFiles], {
    timezone: 'America/Denver',
  });
  assert.deepEqual(await daily(imported), [
    '2025-03-01 resting_hr 48',
    '2025-03-01 steps 9000',
    '2025-03-02 asleep_min 420',
    '2025-03-02 hrv_ms 51',
    '2025-03-02 weight_kg 70.1',
  ]);
  assert.deepEqual(await workouts(imported), [
    ['2025-03-01T22:00:00Z', '2025-03-02', 'swimming', 600, 500],
    ['2025-03-01T22:10:00Z', '2025-03-02', 'running', 1200, 4000],
  ]);
});

test('Fitbit: a local day over two files, sleep on waking, and nothing twice from two layouts', async () => {
  const imported = await load('fitbit', [...fitbitFiles, ...fitbitFiles], { timezone: 'America/New_York' });
  assert.deepEqual(await daily(imported), [
    '2025-03-01 resting_hr 55.5',
    '2025-03-01 steps 100',
    '2025-03-01 weight_kg 69.85',
    '2025-03-02 asleep_min 430',
    '2025-03-02 bedtime -60',
    '2025-03-02 hrv_ms 41.5',
    '2025-03-02 weight_kg 70',
    '2025-03-05 asleep_min 390',
    '2025-03-05 bedtime -60',
    '2025-03-05 resting_hr 57',
    '2025-03-05 steps 300',
    '2025-03-05 weight_kg 71.2',
  ]);
  assert.deepEqual(await workouts(imported), [
    ['2025-03-02T01:00:00Z', '2025-03-01', 'running', 1500, 3218.69],
    ['2025-03-05T23:30:00Z', '2025-03-06', 'cycling', 3600, 20000],
  ]);
});

test('Activities.csv: swims and track runs are metres, and a copy without seconds adds nothing', async () => {
  const resaved = { ...activitiesCsv, bytes: activitiesCsv.bytes.replace(/( \d\d:\d\d):\d\d/g, '$1') };
  const options = { timezone: 'Europe/Berlin', distanceUnit: 'km' };
  assert.deepEqual(await workouts(await load('garmin-activities', [resaved, activitiesCsv], options)), [
    ['2025-01-01T23:10:05Z', '2025-01-02', 'running', 3000.5, 10020],
    ['2025-07-02T05:00:00Z', '2025-07-02', 'swimming', 1800, 1500],
    ['2025-07-03T05:00:00Z', '2025-07-03', 'running', 1500, 5000],
    ['2025-07-04T05:00:00Z', '2025-07-04', 'strength_training', 2400, null],
  ]);
  const inMiles = await listed(activitiesCsv, { distanceUnit: 'mi' });
  assert.deepEqual(
    inMiles.map((row) => row.distance_m),
    [16125.63, 1371.6, 5000, null],
  );
});

test('Activities.csv: the unit and the date order are asked', async () => {
  await assert.rejects(listed(activitiesCsv, {}), { option: 'distanceUnit' });
  const open = csv(
    'a.csv',
    'Activity Type,Date,Favorite,Title,Distance,Calories,Time',
    'Running,3/4/2025 1:05 PM,FALSE,,5,300,0:25:00',
  );
  await assert.rejects(listed(open), { option: 'dateOrder' });
  const [run] = await listed(open, { distanceUnit: 'km', dateOrder: 'mdy' });
  assert.deepEqual([run.local_minute, run.distance_m], ['2025-03-04T13:05', 5000]);
});

test('Activities.csv: a language with unknown headings is read by position', async () => {
  const file = csv(
    'a.csv',
    'アクティビティタイプ,日付,お気に入り,タイトル,距離,カロリー,タイム',
    'ラン,2025-03-04 07:00:00,false,朝,5.01,300,00:25:00',
  );
  assert.deepEqual(verdicts(file), ['garmin-activities yes']);
  const [run] = await listed(file);
  assert.deepEqual([run.sport, run.distance_m, run.duration_s], ['running', 5010, 1500]);
});

const filesByPipe = {
  fitbit: [...fitbitFiles, fitbitReport],
  'garmin-activities': [activitiesCsv],
  'garmin-export': garminFiles,
};
const everyFile = Object.entries(filesByPipe).flatMap(([name, files]) => files.map((file) => [name, file]));
const options = { distanceUnit: 'km' };

test('each file is known to its pipe alone, and reads the same as UTF-16 with CRLF', async () => {
  for (const [name, file] of everyFile) {
    const bytes = Buffer.from(`\uFEFF${file.bytes.replaceAll('\n', '\r\n')}`, 'utf16le');
    for (const form of [file, { ...file, bytes }])
      assert.deepEqual(verdicts(form), [`${name} yes`], file.name);
    const read = async (form) => (await runFilePipe(pipes[name], form, { options })).tables;
    assert.deepEqual(await read({ ...file, bytes }), await read(file));
  }
});

test('what looks like steps is not taken for them', async () => {
  const series = [{ dateTime: '03/01/25 10:00:00', value: '7500' }];
  assert.deepEqual(verdicts(json('distance-2025-03-01.json', series)), ['fitbit companion']);
  await assert.rejects(runFilePipe(fitbit, json('data.json', series)), /name the file/);
  const pulse = csv(
    'heart_rate_2025-03-01.csv',
    'timestamp,beats per minute,data source',
    '2025-03-01T10:00:00Z,90,A',
  );
  assert.deepEqual(verdicts(pulse), ['fitbit companion']);
  assert.deepEqual(verdicts(csv('mine.csv', 'timestamp,steps', '2025-03-01,5')), []);
});

test('damaged files are read or refused with a cause', async () => {
  let seed = 7;
  const random = (below) => (seed = (seed * 48_271) % 2_147_483_647) % below;
  const scraps = ['', '"', ',', '\n', '-', '9999999999', 'null', '{}', '[', 'e9', ':', '0'];
  for (const [name, file] of everyFile) {
    for (let round = 0; round < 15; round++) {
      const at = random(file.bytes.length);
      const bytes =
        file.bytes.slice(0, at) + scraps[random(scraps.length)] + file.bytes.slice(at + random(4));
      await runFilePipe(pipes[name], { ...file, bytes }, { options }).catch((error) =>
        assert.equal(error.name, 'InputError', `${error.stack}\n${bytes}`),
      );
    }
  }
});

const samples = new URL('../../../shared/samples/', import.meta.url);
test(
  'the samples in ../shared give the expected answers',
  { skip: !existsSync(samples) && 'needs ../shared/samples' },
  async () => {
    for (const [path, expected] of Object.entries(
      JSON.parse(readFileSync(new URL('expected.json', samples))),
    )) {
      const file = { name: basename(path), bytes: readFileSync(new URL(path, samples)) };
      const name = Object.keys(pipes).find((pipe) => path.includes(pipe));
      assert.deepEqual(verdicts(file), name ? [`${name} yes`] : [], path);
      if (!name) continue;
      const zones =
        expected.args?.[0] === '--timezone' ? [expected.args[1]] : ['Asia/Tokyo', 'America/Denver'];
      for (const timezone of zones) {
        const imported = await load(name, [file], { timezone, distanceUnit: expected.distance_unit });
        if (expected.kind === 'daily') {
          const lines = Object.entries(expected.days).flatMap(([date, metrics]) =>
            Object.entries(metrics).map(([metric, value]) => `${date} ${metric} ${value}`),
          );
          // The answers say nothing of bedtime.
          assert.deepEqual(
            (await daily(imported)).filter((line) => !line.includes('bedtime')),
            lines,
          );
          continue;
        }
        const rows = await workouts(imported);
        const total = (column) => Number(rows.reduce((sum, row) => sum + row[column], 0).toFixed(1));
        assert.deepEqual(
          [rows.length, total(3), total(4)],
          [expected.count, expected.duration_s, expected.distance_m],
        );
        if (expected.start_utc) assert.equal(rows[0][0], expected.start_utc);
        else assert.deepEqual([rows[0][1], rows.at(-1)[1]], [expected.first_date, expected.last_date]);
      }
    }
  },
);
