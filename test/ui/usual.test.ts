import assert from 'node:assert/strict';
import { test } from 'node:test';
import { DuckDBInstance } from '@duckdb/node-api';
import { loadDailyFigure, loadWeekFigures } from '../../plugins/component/today/usual.ts';

const connection = await (await DuckDBInstance.create()).connect();
await connection.run('CREATE SCHEMA metrics');
const host = { query: async (sql) => (await connection.runAndReadAll(sql)).getRowObjectsJson() };
const wednesday = '2025-03-12';

async function weeksOf(...rows) {
  const values = rows.map(
    ([date, amount, currency]) => `(DATE '${date}', ${amount}::DECIMAL(28, 2), '${currency}')`,
  );
  await connection.run(
    `CREATE OR REPLACE TABLE metrics.transactions AS FROM (VALUES ${values}) t(date, amount, currency)`,
  );
  return loadWeekFigures(host, wednesday);
}

test('the usual leaves out the day itself, missing days and days long past', async () => {
  await connection.run(`
    CREATE TABLE metrics.daily AS
      SELECT DATE '${wednesday}' - back::INT AS date, 'steps' AS metric, (1000 * back)::DOUBLE AS value
      FROM unnest([0, 1, 2, 3, 5, 6, 7, 8, 57]) t(back)`);
  const { value, usual, recent } = await loadDailyFigure(host, 'steps', wednesday);
  assert.equal(value, 0);
  assert.deepEqual(usual, { low: 2500, median: 5000, high: 6500 });
  assert.deepEqual(recent.slice(-6), [5000, null, 3000, 2000, 1000, 0]);

  const missing = await loadDailyFigure(host, 'steps', '2025-03-08');
  assert.deepEqual([missing.value, missing.usual, missing.last], [null, null, '2025-03-07']);
  assert.equal((await loadDailyFigure(host, 'steps', '2030-01-01')).last, wednesday);
});

test('a week is compared with the same weekdays, as far as the statements reach, in each currency', async () => {
  const [euros, dollars] = await weeksOf(
    ['2025-02-17', -10, 'EUR'],
    ['2025-02-19', -900, 'EUR'],
    ['2025-03-04', -30, 'EUR'],
    ['2025-03-10', -0.1, 'EUR'],
    ['2025-03-11', -0.2, 'EUR'],
    ['2025-03-11', 2000, 'EUR'],
    ['2025-03-14', -77, 'EUR'],
    ['2025-03-12', -5, 'USD'],
    ['2025-01-01', -8, 'GBP'],
  );
  assert.deepEqual([euros.spent, euros.to, euros.usual.median], ['0.30', '2025-03-11', 10]);
  assert.deepEqual(euros.recent, [null, null, null, null, null, 10, 0, 30, 0.3]);
  assert.deepEqual([dollars.currency, dollars.spent, dollars.usual], ['USD', '5.00', null]);
});

test('statements that end before this week are not a week of no spending', async () => {
  const [week, ...others] = await weeksOf(['2025-03-07', -10, 'EUR'], ['2025-01-01', -8, 'GBP']);
  assert.deepEqual([week.to, week.from, others], ['2025-03-07', '2025-03-10', []]);
});
