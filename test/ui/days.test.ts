import assert from 'node:assert/strict';
import { test } from 'node:test';
import { DuckDBInstance } from '@duckdb/node-api';
import fc from 'fast-check';
import { chooseSpan, periodStarts } from '../../lib/sdk/browser/days.ts';
import { dayToDate } from '../../lib/sdk/insights/index.ts';

test('a range counts back from the latest data', () => {
  assert.deepEqual(chooseSpan('2015-01-01', '2016-03-01', 30), {
    from: '2016-02-01',
    to: '2016-03-01',
    period: 'day',
  });
});

test('a single day is drawn within a fortnight', () => {
  assert.equal(periodStarts(chooseSpan('2020-01-14', '2020-01-14', null)).length, 14);
});

// A start that differed from DuckDB's would turn recorded days into gaps.
test("the bars are exactly DuckDB's periods", async (t) => {
  const instance = await DuckDBInstance.create();
  const connection = await instance.connect();
  t.after(() => instance.closeSync());
  const length = fc.oneof(fc.nat(800), fc.nat(9_000));
  await fc.assert(
    fc.asyncProperty(
      fc.nat(22_000),
      length,
      fc.constantFrom(30, 90, 365, null),
      async (first, days, range) => {
        const span = chooseSpan(dayToDate(first), dayToDate(first + days), range);
        const answer = await connection.runAndReadAll(
          `SELECT DISTINCT date_trunc('${span.period}', day)::DATE::VARCHAR
         FROM generate_series(DATE '${span.from}', DATE '${span.to}', INTERVAL 1 DAY) AS days(day) ORDER BY 1`,
        );
        assert.deepEqual(periodStarts(span), answer.getRows().flat());
      },
    ),
    { seed: 1 },
  );
});
