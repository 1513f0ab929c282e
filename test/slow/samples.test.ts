/** Reads real exports and their right answers from ../shared/samples, beside the checkout. Skipped without it. */
import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, afterEach, before, describe, test } from 'node:test';
import { connectBus } from '../../lib/bus.ts';
import { homeAt } from '../../lib/home.ts';
import { startStack } from '../support/stack.ts';

const samples = join(import.meta.dirname, '../../../shared/samples');
const expectedFile = join(samples, 'expected.json');
const present = existsSync(expectedFile);
const withoutPipe = /^(garmin-api|obsidian)\//;
const cases = Object.entries(present ? JSON.parse(readFileSync(expectedFile, 'utf8')) : {}).filter(
  ([file]) => !withoutPipe.test(file),
);

// Two of Strava's rows are one ride. Its answer counts both, and its note gives that ride for those who merge them.
const strava = Object.fromEntries(cases)['strava/activities.csv'];
if (strava)
  Object.assign(strava, {
    count: 7,
    distance_m: strava.distance_m - 32_848.5,
    duration_s: strava.duration_s - 4862,
  });

let stack, bus;

async function shenasctl(...args) {
  const { code, stdout, stderr } = await stack.run(...args);
  assert.equal(code, 0, stdout + stderr);
  return stdout;
}
const query = async (sql) => JSON.parse(await shenasctl('query', sql, '--format', 'json'));
const eventCount = async () => (await bus.call('event-log.status', {})).events;
const total = (rows, column) => rows.reduce((sum, row) => sum + (row[column] ?? 0), 0);

function assertNear(actual, expected, tolerance, what) {
  if (expected === undefined) return;
  assert.ok(
    actual !== null && Math.abs(actual - expected) <= tolerance,
    `${what} is ${actual}, not ${expected}`,
  );
}

const checkByKind = {
  async workouts(expected) {
    const rows = await query(`
      SELECT strftime(start_at, '%Y-%m-%dT%H:%M:%SZ') AS start_utc, sport, duration_s, distance_m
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

  async daily({ days }) {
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

  async journal({ count, first_date, last_date }) {
    const found = await query(
      'SELECT count(*)::INT AS count, min(date) AS first_date, max(date) AS last_date FROM metrics.journal',
    );
    assert.deepEqual(found, [{ count, first_date, last_date }]);
  },

  async transactions({ count, sum, first_date, last_date, must_contain_text = '' }) {
    const [{ text, ...found }] = await query(`
      SELECT count(*)::INT AS count, sum(amount) AS sum, min(date) AS first_date, max(date) AS last_date,
        string_agg(concat_ws(' ', payee, notes), ' ') AS text
      FROM metrics.transactions`);
    const dates = first_date ? { first_date, last_date } : {};
    assert.partialDeepStrictEqual(
      { ...found, sum: Number(found.sum) },
      { count, sum: Number(sum), ...dates },
    );
    assert.ok(text.includes(must_contain_text), text);
  },
};

describe('the shared samples', { skip: !present && '../shared/samples is not there' }, () => {
  before(async () => {
    stack = await startStack();
    bus = await connectBus(homeAt(stack.home));
  });
  after(async () => {
    await bus?.close();
    await stack?.stop();
  });

  // Emptying the raw tables keeps samples apart at a fraction of the cost of a stack each.
  afterEach(async () => {
    const tables = await stack.query(
      `SELECT table_name FROM information_schema.tables WHERE table_schema = 'raw'`,
    );
    const writes = tables.map(({ table_name }) => ({
      table: `raw.${table_name}`,
      mode: 'replace',
      from: { rows: [] },
    }));
    await bus.call('store.write', { run: randomUUID(), writes });
    assert.deepEqual((await bus.call('transforms.run', {})).failures, []);
  });

  for (const [file, expected] of cases) {
    test(`${file} gives its answer, and a second import appends no event`, async () => {
      const command = ['import', join(samples, file), ...(expected.args ?? [])];
      await shenasctl(...command);
      await checkByKind[expected.kind](expected);
      const events = await eventCount();
      await shenasctl(...command);
      assert.equal(await eventCount(), events);
    });
  }

  const parts = ['68484110985.fit', '68520539240.fit'];
  for (const order of [parts, parts.toReversed()]) {
    test(`two parts of one day give its total and not their sum: ${order.join(', ')}`, async () => {
      await shenasctl('import', ...order.map((name) => join(samples, 'fit-monitoring', name)));
      await checkByKind.daily(Object.fromEntries(cases)[`fit-monitoring/${parts[1]}`]);
    });
  }

  test('dates that settle no order stop the import, which names the flag', async () => {
    const { code, stderr } = await stack.run('import', join(samples, 'made/unsettled-dates.csv'));
    assert.notEqual(code, 0);
    assert.match(stderr, /--date-order/);
  });
});
