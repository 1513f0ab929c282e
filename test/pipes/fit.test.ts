import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { describe, test } from 'node:test';
import fc from 'fast-check';
import { runFilePipe } from '../../lib/sdk/testing/index.ts';
import pipe from '../../plugins/pipe/fit/index.ts';
import * as fit from '../support/fit-writer.ts';
import { importInMemory } from '../support/pipe.ts';

const folder = new URL('../../plugins/pipe/fit/', import.meta.url);
const hour = 3600;
const midnight = fit.fitTime('2024-03-05T00:00:00Z');
const activityFile = (...messages) => fit.writeFit([fit.fileId('activity'), ...messages]);
const monitoringFile = (...messages) => fit.writeFit([fit.fileId('monitoring'), ...messages]);
const sleepFile = (...messages) => fit.writeFit([fit.fileId('sleep'), ...messages]);
const run = [fit.fileId('activity'), fit.workoutSummary({ start: midnight + 2 * hour })];

async function imported(files, timezone = 'UTC') {
  const named = files.map((bytes, index) => ({ name: `${index}.fit`, bytes }));
  const { query, notes } = await importInMemory(folder, named, { timezone });
  const daily = await query(
    `SELECT concat_ws(' ', date, metric, value) AS line FROM metrics.daily ORDER BY 1`,
  );
  const workouts =
    await query(`SELECT epoch(start_at) AS start, date::TEXT AS date, sport, duration_s, distance_m
    FROM metrics.workouts ORDER BY start_at, duration_s`);
  return { daily: daily.map(({ line }) => line), workouts, notes: notes.join('\n') };
}

/** Without a database, for the tests that try thousands of files. */
async function rawRows(bytes) {
  const context = { file: { bytes: async () => bytes }, options: { timezone: 'UTC' }, note() {}, skip() {} };
  const resources = pipe.resources(await pipe.buildClient({}, context));
  return (await Promise.all(resources.map((resource) => Array.fromAsync(resource.rows())))).flat(2);
}

describe('the FIT container', () => {
  test('is recognised by content, not by name', () => {
    assert.equal(pipe.recognises({ name: 'a.bin', head: fit.writeFit(run) }), 'yes');
    assert.equal(pipe.recognises({ name: 'a.fit', head: Buffer.from('activity.FIT,2024') }), 'no');
  });

  test('pitfall 8: developer fields with standard numbers change nothing, nor do byte order, header size and padding', async () => {
    const expected = await rawRows(fit.writeFit(run));
    const clashing = [
      {
        ...run[1],
        developerFields: [
          [2, 'uint32', 7],
          [9, 'uint16', 1],
        ],
      },
      fit.timed(23, midnight),
    ];
    assert.equal(expected[0].distance_m, 5000);
    for (const bytes of [
      fit.wrapRecords(fit.encodeRecords(run, true)),
      fit.wrapRecords(fit.encodeRecords(run), 12),
      Buffer.concat([fit.writeFit(run), Buffer.alloc(100, 0xff)]),
      activityFile(...clashing),
    ])
      assert.deepEqual(await rawRows(bytes), expected);
  });

  test('every chained part is read', async () => {
    const ride = activityFile(fit.workoutSummary({ start: midnight, sport: 2 }));
    const chained = Buffer.concat([fit.writeFit(run), ride]);
    assert.deepEqual(
      (await rawRows(chained)).map(({ sport }) => sport),
      ['running', 'cycling'],
    );
    await assert.rejects(rawRows(chained.subarray(0, -5)), /truncated/);
  });

  test('every truncation and every changed byte is refused', async () => {
    const whole = fit.writeFit(run);
    await assert.rejects(rawRows(Buffer.alloc(0)), /empty/);
    for (let index = 1; index < whole.length; index++) {
      await assert.rejects(rawRows(whole.subarray(0, index)), { name: 'InputError', message: /truncated/ });
    }
    for (let index = 0; index < whole.length; index++) {
      await assert.rejects(rawRows(whole.with(index, whole[index] ^ 0x10)), { name: 'InputError' });
    }
  });

  test('countless parts, or records of one byte, are refused', async () => {
    const part = fit.writeFit([fit.fileId('activity')]);
    await assert.rejects(rawRows(Buffer.concat(Array(10_001).fill(part))), /more than 10,000 parts/);
    const withoutFields = Buffer.from([0x40, 0, 0, 20, 0, 0]);
    const flood = fit.wrapRecords(Buffer.concat([withoutFields, Buffer.alloc(5_000_000)]));
    await assert.rejects(rawRows(flood), /more than 5,000,000 records/);
  });

  test('mangled records under a right checksum give an InputError or well-formed rows', async () => {
    const records = fit.encodeRecords([
      fit.fileId('monitoring'),
      fit.monitoringOffset(midnight, 2),
      run[1],
      fit.runningTotal(midnight + hour, 'walking', 9),
      fit.closingSteps(midnight + 2 * hour, 20, 240),
      fit.sleepStart(midnight),
      fit.sleepStageEnd(midnight + hour, 'deep'),
      fit.timed(30, midnight, [0, 'uint16', 7000]),
      fit.timed(20, midnight, [8, 'byte', [1, 2, 3]]),
    ]);
    const edits = fc.array(fc.tuple(fc.nat(records.length - 1), fc.nat(255)), { minLength: 1, maxLength: 4 });
    const outcomes = new Set();
    const property = fc.asyncProperty(edits, async (changes) => {
      const mangled = changes.reduce((bytes, [index, byte]) => bytes.with(index, byte), records);
      const result = await rawRows(fit.wrapRecords(mangled)).catch((error) => error);
      outcomes.add(Array.isArray(result));
      if (!Array.isArray(result)) return assert.equal(result.name, 'InputError', result.stack);
      for (const row of result) {
        assert.match(row.date ?? row.end_date ?? '2000-01-01', /^(199[89]|2[01]\d\d)-\d\d-\d\d$/);
        for (const value of Object.values(row)) assert.ok(typeof value !== 'number' || value >= 0);
      }
    });
    await fc.assert(property, { seed: 20240305, numRuns: 3000 });
    assert.equal(outcomes.size, 2);
  });
});

describe('FIT workouts', () => {
  test("take the timer's time, and their day from the file's offset before the time zone", async () => {
    const stated = await imported(
      [fit.writeFit([...run, fit.activityOffset(midnight + 3 * hour, -5)])],
      'Asia/Tokyo',
    );
    const start = Date.parse('2024-03-05T02:00:00Z') / 1000;
    assert.deepEqual(stated.workouts, [
      { start, date: '2024-03-04', sport: 'running', duration_s: 1800, distance_m: 5000 },
    ]);
    const unstated = await imported([fit.writeFit(run), fit.writeFit(run)], 'America/Denver');
    assert.deepEqual(unstated.workouts, stated.workouts);
    assert.match(unstated.notes, /America\/Denver/);
  });

  test('an invalid distance is null, and a workout sets no daily steps', async () => {
    const walk = fit.workoutSummary({ start: midnight, sport: 11, distanceM: null });
    const { workouts, daily } = await imported([
      activityFile(walk, fit.closingSteps(midnight + hour, 4000, 60)),
    ]);
    assert.deepEqual([workouts[0].sport, workouts[0].distance_m, daily], ['walking', null, []]);
  });

  test('pitfall 9: two with the same device-relative start stay two, with no date', async () => {
    const files = [600, 900].map((timerS) => activityFile(fit.workoutSummary({ start: 30, timerS })));
    const { workouts, notes } = await imported(files);
    assert.deepEqual(
      workouts.map(({ start, date }) => [start, date]),
      [
        [null, null],
        [null, null],
      ],
    );
    assert.match(notes, /no date/);
  });

  test('with no summary, laps are added up; a planned course is no workout', async () => {
    const laps = [0, 600].map((from) =>
      fit.timed(
        19,
        midnight + from + 600,
        [7, 'uint32', 600_000],
        [8, 'uint32', 500_000],
        [9, 'uint32', 100_000],
        [25, 'enum', 2],
      ),
    );
    const [ride] = await rawRows(activityFile(...laps));
    assert.deepEqual(
      [ride.start_at, ride.sport, ride.duration_s, ride.distance_m],
      ['2024-03-05T00:00:00.000Z', 'cycling', 1000, 2000],
    );
    assert.deepEqual(await rawRows(fit.writeFit([fit.fileId('course'), ...laps])), []);
  });

  test('pitfall 7: compressed times have five bits and roll over, as packed distances do; pauses are left out', async () => {
    const timer = (second, type) => fit.timed(21, midnight + second, [0, 'enum', 0], [1, 'enum', type]);
    const records = [0, 1, 2, 3, 4, 5].map((index) => {
      const sixteenths = (index * 100 * 16) & 0xfff;
      const packed = [0, (sixteenths & 0xf) << 4, sixteenths >> 4];
      return { number: 20, compressedTime: midnight + index * 25, fields: [[8, 'byte', packed]] };
    });
    const [workout] = await rawRows(
      activityFile(timer(0, 0), ...records.slice(0, 2), timer(30, 4), timer(45, 0), ...records.slice(2)),
    );
    assert.deepEqual([workout.elapsed_s, workout.duration_s, workout.distance_m], [125, 110, 500]);
  });
});

describe('FIT tracks', () => {
  async function tracksOf(...messages) {
    const { query } = await importInMemory(folder, [{ name: 'a.fit', bytes: activityFile(...messages) }]);
    return query(`SELECT sport, has_route, has_heart_rate, offset_s::DOUBLE[] AS offset_s, lat::DOUBLE[] AS lat,
      lon::DOUBLE[] AS lon, altitude_m::DOUBLE[] AS altitude_m, heart_rate::DOUBLE[] AS heart_rate
      FROM metrics.workout_tracks JOIN metrics.workouts USING (id) ORDER BY start_at`);
  }

  test('each leg has its own points, and a missing fix or pulse is null', async () => {
    const tracks = await tracksOf(
      fit.trackPoint(midnight - 5, { pulse: 70 }),
      fit.trackPoint(midnight, { position: [0, 0], pulse: 90 }),
      fit.trackPoint(midnight + 20, { position: [-33.45, -70.66], altitudeM: -12.4, pulse: 0 }),
      fit.trackPoint(midnight + 10, { position: [-33.44, -70.65], altitudeM: 520, pulse: 120 }),
      fit.workoutSummary({ start: midnight, timerS: 60 }),
      fit.trackPoint(midnight + 300, { pulse: 130 }),
      fit.trackPoint(midnight + 330, { pulse: 140 }),
      fit.workoutSummary({ start: midnight + 300, timerS: 60, sport: 2 }),
      fit.workoutSummary({ start: midnight + hour, sport: 11 }),
    );
    const none = [null, null];
    assert.deepEqual(tracks, [
      {
        sport: 'running',
        has_route: true,
        has_heart_rate: true,
        offset_s: [0, 10, 20],
        lat: [null, -33.44, -33.45],
        lon: [null, -70.65, -70.66],
        altitude_m: [null, 520, -12.4],
        heart_rate: [90, 120, null],
      },
      {
        sport: 'cycling',
        has_route: false,
        has_heart_rate: true,
        offset_s: [0, 30],
        lat: none,
        lon: none,
        altitude_m: none,
        heart_rate: [130, 140],
      },
    ]);
  });

  test('a long one is thinned to 300 points, from its first to its last', async () => {
    const points = Array.from({ length: 1801 }, (_, second) =>
      fit.trackPoint(midnight + second, { pulse: 99 }),
    );
    const [{ offset_s }] = await tracksOf(...points, fit.workoutSummary({ start: midnight }));
    const steps = new Set(offset_s.slice(1).map((seconds, index) => seconds - offset_s[index]));
    assert.deepEqual([offset_s.length, offset_s[0], offset_s.at(-1), steps], [300, 0, 1800, new Set([6, 7])]);
  });
});

describe('FIT daily numbers', () => {
  const dayStart = midnight - 3 * hour;
  const at = (hours) => dayStart + hours * hour;
  const restingHr = (time, rate) => fit.timed(211, time, [0, 'uint8', 60], [1, 'uint8', rate]);

  test('running totals of several files give one day in any order, closed at local midnight', async () => {
    const morning = monitoringFile(
      fit.monitoringOffset(at(0), 3),
      fit.runningTotal(at(8), 'walking', 1000),
      fit.runningTotal(at(9), 'running', 500),
      fit.runningTotal(at(10), 'cycling', 9000),
      restingHr(at(10), 52),
    );
    const evening = monitoringFile(
      fit.monitoringOffset(at(12), 3),
      fit.runningTotal(at(24), 'walking', 4001),
      restingHr(at(24), 50),
      fit.runningTotal(at(25), 'walking', 7),
      restingHr(at(25), 0),
    );
    const expected = ['2024-03-05 resting_hr 50.0', '2024-03-05 steps 4501.0', '2024-03-06 steps 7.0'];
    assert.deepEqual((await imported([morning, evening])).daily, expected);
    assert.deepEqual((await imported([evening, morning, evening])).daily, expected);
  });

  test('pitfall 6: 16-bit times roll over, but a step back of a minute does not', async () => {
    const times = [at(10), at(20), at(20) - 60, at(30), at(40)];
    const totals = times.map((time, index) => fit.runningTotal(time, 'walking', index));
    const rows = await rawRows(monitoringFile(fit.monitoringOffset(at(0), 3), ...totals));
    assert.deepEqual(rows.map((row) => fit.fitTime(row.recorded_at)).sort(), times.toSorted());
  });

  test('pitfall 10: a stride is two steps, and a walk neither sets nor adds to the day', async () => {
    const strides = 2000.5;
    const day = monitoringFile(fit.closingSteps(at(20), strides * 2, 60));
    const walk = activityFile(
      fit.workoutSummary({ start: at(9), sport: 11 }),
      fit.closingSteps(at(10), 6000, 60),
    );
    assert.deepEqual((await imported([day, walk])).daily, ['2024-03-05 steps 4001.0']);
  });

  test('the 25-hour day when the clocks go back keeps its steps', async () => {
    const file = monitoringFile(
      fit.monitoringOffset(at(0), 3),
      fit.runningTotal(at(12), 'walking', 100),
      fit.runningTotal(at(24.5), 'walking', 8000),
      fit.closingSteps(at(25), 8000, 1500),
    );
    assert.deepEqual((await imported([file])).daily, ['2024-03-05 steps 8000.0']);
  });

  test('two watches are not added, and a day of zero steps is missing', async () => {
    const watch = (serial, steps) =>
      fit.writeFit([
        fit.fileId('monitoring', serial),
        fit.closingSteps(at(20), steps, 60),
        fit.closingSteps(at(44), 0, 60),
      ]);
    assert.deepEqual((await imported([watch(1, 900), watch(2, 800)])).daily, ['2024-03-05 steps 900.0']);
  });

  test('a night counts once on the date of waking, even from files that split or repeat it', async () => {
    const stage = (hours, level) => fit.sleepStageEnd(midnight + hours * hour, level);
    const early = sleepFile(fit.sleepStart(midnight - 2 * hour), stage(-1, 'light'), stage(-0.5, 'deep'));
    const late = sleepFile(
      fit.sleepStart(midnight - 0.75 * hour),
      stage(3, 'rem'),
      stage(3.5, 'awake'),
      stage(6, 'light'),
    );
    const nextNight = sleepFile(fit.sleepStart(midnight + 23 * hour), stage(25, 'deep'));
    const awake = sleepFile(
      fit.sleepStart(midnight + 47 * hour),
      stage(49, 'awake'),
      stage(50, 'unmeasurable'),
    );
    const { daily, notes } = await imported([late, awake, nextNight, early]);
    assert.deepEqual(daily, [
      '2024-03-05 asleep_min 450.0',
      '2024-03-05 bedtime -120.0',
      '2024-03-06 asleep_min 120.0',
    ]);
    assert.match(notes, /adds no night/);
  });

  test("a day's weight is its last finished, dated weighing", async () => {
    const weighings = [
      [at(8), 7100],
      [at(9), 7055],
      [at(10), 0xfffe],
      [500, 9000],
    ].map(([time, weight]) => fit.timed(30, time, [0, 'uint16', weight]));
    const bytes = fit.writeFit([fit.fileId('weight'), ...weighings]);
    assert.deepEqual((await imported([bytes])).daily, ['2024-03-05 weight_kg 70.55']);
    assert.deepEqual((await runFilePipe(pipe, { name: 'a.fit', bytes })).skipped, [
      { reason: "no date, as the device's clock was not set", rows: 1 },
    ]);
  });
});

const samples = new URL('../../../shared/samples/', import.meta.url);

test(
  'real FIT files in ../shared give their known answers',
  { skip: !existsSync(samples) && 'no ../shared' },
  async () => {
    const answers = Object.entries(JSON.parse(readFileSync(new URL('expected.json', samples), 'utf8')));
    for (const [path, answer] of answers.filter(([name]) => name.endsWith('.fit'))) {
      const { workouts, daily } = await imported([readFileSync(new URL(path, samples))]);
      const days = Object.entries(answer.days ?? {}).flatMap(([date, metrics]) =>
        Object.entries(metrics).map(([metric, value]) => `${date} ${metric} ${value}.0`),
      );
      assert.deepEqual(daily, days.sort(), path);
      assert.deepEqual(
        workouts.map(({ sport }) => sport),
        answer.sports ?? [],
        path,
      );
      if (workouts.length === 0) continue;
      assert.equal(workouts[0].start, answer.start_utc ? Date.parse(answer.start_utc) / 1000 : null, path);
      for (const column of ['duration_s', 'distance_m']) {
        const total = workouts.reduce((sum, workout) => sum + workout[column], 0);
        assert.equal(total.toFixed(3), answer[column].toFixed(3), path);
      }
    }
  },
);
