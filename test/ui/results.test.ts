import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { arrowToResult } from '../../lib/sdk/arrow.ts';
import { loadResult } from '../../lib/sdk/browser/query-result.ts';
import { longestJoin, resultToSeries } from '../../lib/sdk/charts/result-series.ts';
import { offsetShowing, rowPx, scrollWindow } from '../../plugins/component/explore/scroll-window.ts';
import { openDatabase } from '../query/support.ts';

async function openResults(t) {
  const { bytes, json } = await openDatabase(t);
  const resultOf = async (sql) => arrowToResult(await bytes(sql, 'arrow'));
  const chartOf = async (sql, view) => resultToSeries(await resultOf(sql), { shape: 'line', ...view });
  return { resultOf, chartOf, host: { query: json } };
}

test('the grid shows every digit of a value, and a time as it is stored', async (t) => {
  const { resultOf } = await openResults(t);
  const cases = [
    ['9007199254740993', '9007199254740993', 'number'],
    ["'-0.0000000001'::DECIMAL(28,10)", '-0.0000000001', 'number'],
    ['0.1::FLOAT', 0.1, 'number'],
    ["DATE '1969-12-31'", '1969-12-31', 'date'],
    ["TIMESTAMP '1969-12-31 23:59:59.000001'", '1969-12-31T23:59:59.000001', 'timestamp'],
    ["TIMESTAMPTZ '2020-01-02 03:04:05+01'", '2020-01-02T02:04:05Z', 'timestamp'],
    ['NULL::TIMESTAMP', null, 'timestamp'],
    [String.raw`'\xFF'::BLOB`, String.raw`\xFF`, 'text'],
    ["['a', NULL]", ['a', null], 'text'],
  ];
  const { columns, valueAt } = await resultOf(`SELECT ${cases.map(([sql]) => sql)}`);
  assert.deepEqual(
    columns.map(({ kind }, column) => [cases[column][0], valueAt(0, column), kind]),
    cases,
  );
});

test('a pinned query may end in a semicolon or a comment, and keeps its order of rows and columns', async (t) => {
  const { host } = await openResults(t);
  for (const ending of ['', ';', ' -- why; not', '; /* done */\n']) {
    const sql = `SELECT ';--' AS b, range AS "2024" FROM range(5) ORDER BY 2 DESC${ending}`;
    const { columns, rowCount, isCut, valueAt } = await loadResult(host, sql, { limit: 3 });
    assert.deepEqual([columns.map(({ name }) => name), rowCount, isCut], [['b', '2024'], 3, true]);
    assert.deepEqual([valueAt(0, 0), valueAt(0, 1)], [';--', 4]);
  }
});

test('a chart keeps currencies apart, leaves gaps, and adds nothing up', async (t) => {
  const { chartOf } = await openResults(t);
  const sql = `FROM (VALUES (DATE '2025-01-01', 'EUR', 1.5), ('2025-01-02', 'EUR', 2), ('2025-01-03', 'EUR', NULL),
    ('2025-01-04', 'EUR', 4), ('2025-01-01', 'USD', 9)) AS t(day, currency, amount)`;
  const { series, leftOut } = await chartOf(sql);
  assert.deepEqual(
    series.map(({ name, points }) => [name, points.map(({ y }) => y)]),
    [
      ['EUR', [1.5, 2, 4]],
      ['USD', [9]],
    ],
  );
  assert.equal(leftOut, 1);
  const [first, second, fourth] = series[0].points.map(({ x }) => x);
  const longest = longestJoin(series[0].points);
  assert.ok(second - first < longest && longest < fourth - second);

  assert.match((await chartOf(sql, { series: '-' })).problem, /Several rows have the same "day"/);
  assert.match((await chartOf(sql, { y: 'gone' })).problem, /no column "gone"/);
  assert.match((await chartOf('SELECT range, 1 FROM range(10001)')).problem, /rows at most/);
});

test('the scroll bar reaches the last row of any result, within the height that browsers allow', () => {
  const viewPx = 418;
  fc.assert(
    fc.property(fc.integer({ min: 14, max: 100_000_000 }), fc.nat(), (rowCount, pick) => {
      const { barPx, scale, lastOffset } = scrollWindow(rowCount, viewPx);
      assert.ok(barPx < 2 ** 24);
      assert.equal(Math.round((barPx - viewPx) * scale) + viewPx, rowCount * rowPx);
      const row = pick % rowCount;
      const offset = offsetShowing(row, lastOffset / 2, viewPx);
      assert.ok(offset <= row * rowPx && (row + 1) * rowPx <= offset + viewPx);
    }),
    { seed: 7 },
  );
});
