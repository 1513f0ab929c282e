/** The answers in ../shared/samples/expected.json, and how each kind is checked against the views. */
import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

export const samples = join(import.meta.dirname, '../../../shared/samples');
const expectedFile = join(samples, 'expected.json');
export const answers = existsSync(expectedFile) ? JSON.parse(readFileSync(expectedFile, 'utf8')) : {};

// Two of Strava's rows are one ride. Its answer counts both, and its note gives that ride for those who merge them.
const strava = answers['strava/activities.csv'];
if (strava)
  Object.assign(strava, {
    count: 7,
    distance_m: strava.distance_m - 32_848.5,
    duration_s: strava.duration_s - 4862,
  });

const total = (rows, column) => rows.reduce((sum, row) => sum + (row[column] ?? 0), 0);

function assertNear(actual, expected, tolerance, what) {
  if (expected === undefined) return;
  assert.ok(
    actual !== null && Math.abs(actual - expected) <= tolerance,
    `${what} is ${actual}, not ${expected}`,
  );
}

export const checkByKind = {
  async workouts(expected, query) {
    const rows = await query(`
      SELECT strftime(start_at, '%Y-%m-%dT%H:%M:%SZ') AS start_utc, date, sport, duration_s, distance_m
      FROM metrics.workouts ORDER BY start_at`);
    if (expected.tracks) {
      const timed = expected.tracks.filter(({ start_utc }) => start_utc);
      assert.deepEqual(
        rows.map(({ start_utc }) => start_utc),
        timed.map(({ start_utc }) => start_utc),
      );
      for (const [index, { distance_m }] of timed.entries()) {
        assertNear(
          rows[index].distance_m,
          distance_m,
          distance_m * expected.distance_tolerance,
          `track ${index}`,
        );
      }
      return;
    }
    assert.equal(rows.length, expected.count);
    const metres = Math.max(0.1, (expected.distance_m ?? 0) * (expected.distance_tolerance ?? 0));
    assertNear(total(rows, 'distance_m'), expected.distance_m, metres, 'distance');
    assertNear(total(rows, 'duration_s'), expected.duration_s, 0.1, 'duration');
    if (expected.start_utc) assert.equal(rows[0].start_utc, expected.start_utc);
    // A clock that counts from the device's start must not be read as the years after 1989.
    else assert.doesNotMatch(rows[0].start_utc ?? '', /^19/);
    if (expected.first_date)
      assert.deepEqual([rows[0].date, rows.at(-1).date], [expected.first_date, expected.last_date]);
    if (expected.sports)
      assert.deepEqual(
        rows.map(({ sport }) => sport),
        expected.sports,
      );
    for (const [index, workout] of (expected.workouts ?? []).entries()) {
      assert.equal(rows[index].start_utc, workout.start_utc);
      assertNear(rows[index].duration_s, workout.duration_s, 0.1, `duration ${index}`);
      assertNear(rows[index].distance_m, workout.distance_m, 0.1, `distance ${index}`);
    }
  },

  async daily({ days }, query) {
    const rows = await query('SELECT date, metric, value FROM metrics.daily');
    for (const [date, metrics] of Object.entries(days)) {
      for (const [metric, value] of Object.entries(metrics)) {
        const found = rows.filter((row) => row.date === date && row.metric === metric);
        assert.equal(found.length, 1, `${metric} on ${date}`);
        assertNear(found[0].value, value, 0.01, `${metric} on ${date}`);
      }
    }
    if (Object.keys(days).length > 0) return;
    assert.deepEqual(
      rows.filter(({ metric }) => metric === 'asleep_min'),
      [],
    );
    assert.deepEqual(await query('FROM metrics.workouts'), []);
  },

  async journal(
    { count, first_date, last_date, dates, distinct_days, moods = {}, inline_fields = {} },
    query,
  ) {
    const rows = await query('SELECT date, mood, tags FROM metrics.journal ORDER BY date');
    const found = rows.map(({ date }) => date);
    assert.deepEqual([found.length, found[0], found.at(-1)], [count, first_date, last_date]);
    if (dates) assert.deepEqual(found, dates);
    if (distinct_days) assert.equal(new Set(found).size, distinct_days);
    for (const [name, times] of Object.entries(moods)) {
      const level = ['awful', 'bad', 'meh', 'good', 'rad'].indexOf(name) + 1;
      const hasIt = ({ mood, tags }) => (level ? mood === level : tags.includes(`mood: ${name}`));
      assert.equal(rows.filter(hasIt).length, times, name);
    }
    for (const [name, value] of Object.entries(inline_fields)) {
      const metric = name.replace(/[A-Z]/g, '_$&').toLowerCase();
      await checkByKind.daily({ days: { [first_date]: { [metric]: Number(value) } } }, query);
    }
  },

  async transactions({ count, sum, first_date, last_date, currency, must_contain_text = '' }, query) {
    const [{ text, ...found }] = await query(`
      SELECT count(*)::INT AS count, sum(amount) AS sum, min(date) AS first_date, max(date) AS last_date,
        string_agg(DISTINCT currency) AS currency, string_agg(concat_ws(' ', payee, notes), ' ') AS text
      FROM metrics.transactions`);
    const dates = first_date ? { first_date, last_date } : {};
    assert.partialDeepStrictEqual(
      { ...found, sum: Number(found.sum) },
      { count, sum: Number(sum), ...dates, ...(currency && { currency }) },
    );
    assert.ok(text.includes(must_contain_text), text);
  },
};
