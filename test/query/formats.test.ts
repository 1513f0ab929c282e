import assert from 'node:assert/strict';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { tableFromIPC, util, Vector } from 'apache-arrow';
import fc from 'fast-check';
import { openDatabase } from './support.ts';

const plain = (value) => (value instanceof Vector ? [...value].map(plain) : value);
const columnsOf = (table) => table.schema.fields.map((_, index) => plain(table.getChildAt(index)));

test('Arrow keeps the type, the value and the NULLs of each column', async (t) => {
  const { bytes } = await openDatabase(t);
  const instant = Date.parse('2026-01-02T03:04:05Z');
  for (const [expression, type, expected] of [
    ['(-128)::TINYINT', 'Int8', -128],
    ['(-300)::SMALLINT', 'Int16', -300],
    ['-70000', 'Int32', -70000],
    ['9007199254740993', 'Int64', 9007199254740993n],
    ['255::UTINYINT', 'Uint8', 255],
    ['65535::USMALLINT', 'Uint16', 65535],
    ['4294967295::UINTEGER', 'Uint32', 4294967295],
    ['18446744073709551615::UBIGINT', 'Uint64', 18446744073709551615n],
    ['(SELECT sum(-range) FROM range(5))', 'Decimal[38e0]', '-10'],
    ['1.5::FLOAT', 'Float32', 1.5],
    ['0.1::DOUBLE', 'Float64', 0.1],
    ['true', 'Bool', true],
    ['(-1.5)::DECIMAL(4,1)', 'Decimal[4e+1]', '-15'],
    ['(-12.34)::DECIMAL(28,10)', 'Decimal[28e+10]', '-123400000000'],
    ["DATE '1969-12-31'", 'Date32<DAY>', -86_400_000],
    ["TIMESTAMP '2026-01-02 03:04:05'", 'Timestamp<MICROSECOND>', instant],
    ["TIMESTAMP_S '2026-01-02 03:04:05'", 'Timestamp<SECOND>', instant],
    ["TIMESTAMP_MS '2026-01-02 03:04:05'", 'Timestamp<MILLISECOND>', instant],
    ["TIMESTAMP_NS '2026-01-02 03:04:05'", 'Timestamp<NANOSECOND>', instant],
    ["TIMESTAMPTZ '2026-01-02 04:04:05+01'", 'Timestamp<MICROSECOND, UTC>', instant],
    ["'twelve bytes'", 'Utf8', 'twelve bytes'],
    ["'längre än tolv 🏃'", 'Utf8', 'längre än tolv 🏃'],
    ["'\\x00\\xFF'::BLOB", 'Binary', new Uint8Array([0, 255])],
    ['[[1, NULL], NULL, []]', 'List<List<Int32>>', [[1, null], null, []]],
    ['[true, NULL, false]', 'List<Bool>', [true, null, false]],
    ['[]::VARCHAR[]', 'List<Utf8>', []],
    ["'b'::ENUM('a', 'b')", 'Utf8', 'b'],
    ['INTERVAL 2 DAY', 'Utf8', '2 days'],
    ['{a: 1}', 'Utf8', "{'a': 1}"],
  ]) {
    const table = tableFromIPC(
      await bytes(`SELECT if(range = 1, ${expression}, NULL) FROM range(3)`, 'arrow'),
    );
    const [[before, value, after]] = columnsOf(table);
    assert.equal(String(table.schema.fields[0].type), type);
    const read = type.startsWith('Decimal') ? util.bigNumToString(value) : value;
    assert.deepEqual(
      [before, type === 'Binary' ? new Uint8Array(read) : read, after],
      [null, expected, null],
      expression,
    );
  }
});

test('Arrow agrees with JSON on filtered and sorted text and lists', async (t) => {
  const { bytes, json, owner } = await openDatabase(t);
  let mostBatches = 0;
  const cases = fc.tuple(fc.integer({ min: 0, max: 12_000 }), fc.integer({ min: 1, max: 9 }), fc.boolean());
  const property = fc.asyncProperty(cases, async ([rows, step, sorted]) => {
    await owner.run(`CREATE OR REPLACE TABLE raw.notes AS SELECT i::INTEGER AS i, nullif(i % 3, 0) = 1 AS flag,
      if(i % 7 = 0, NULL, repeat('é', i % 11) || i) AS text,
      if(i % 5 = 0, NULL, [if(n = 1, NULL, repeat('x', n * 6) || i) FOR n IN range(i % 6)]) AS tags
      FROM range(${rows}) t(i)`);
    const sql = `SELECT *, tags[2:3] AS some_tags FROM raw.notes WHERE hash(i) % ${step} = 0 ${sorted ? 'ORDER BY hash(i)' : ''}`;
    const expected = await json(sql);
    const byColumn = ['i', 'flag', 'text', 'tags', 'some_tags'].map((name) =>
      expected.map((row) => row[name]),
    );
    const table = tableFromIPC(await bytes(sql, 'arrow'));
    assert.deepEqual(columnsOf(table), byColumn);
    mostBatches = Math.max(mostBatches, table.batches.length);
  });
  await fc.assert(property, { seed: 7, numRuns: 8, examples: [[[12_001, 1, false]]] });
  assert.ok(mostBatches > 1);
});

test('an empty result keeps its columns, and repeated names are told apart', async (t) => {
  const { bytes, json } = await openDatabase(t);
  const none = 'FROM metrics.daily WHERE false';
  const table = tableFromIPC(await bytes(none, 'arrow'));
  assert.deepEqual([table.numRows, table.schema.names], [0, ['date', 'metric', 'value']]);
  assert.deepEqual(await json(none), []);
  assert.equal(String(await bytes(none, 'csv')), 'date,metric,value\n');

  const repeated = "SELECT 1 AS a, 'two' AS a, [3]::INTEGER[1] AS a_1";
  assert.deepEqual(await json(repeated), [{ a: 1, a_2: 'two', a_1: [3] }]);
  assert.deepEqual(columnsOf(tableFromIPC(await bytes(repeated, 'arrow'))), [[1], ['two'], [[3]]]);
});

test('JSON writes each type as promised', async (t) => {
  const { bytes } = await openDatabase(t);
  for (const [expression, expected] of [
    ['247::DECIMAL(28,10)', '"247.00"'],
    ['(-0.5)::DECIMAL(28,10)', '"-0.50"'],
    ['0.00102::DECIMAL(28,10)', '"0.00102"'],
    ['100::DECIMAL(9,0)', '"100"'],
    ['9007199254740993', '9007199254740993'],
    ['sum(2)', '2'],
    ['0.1::FLOAT', '0.1'],
    ["'nan'::DOUBLE", '"NaN"'],
    ["DATE '2026-01-02'", '"2026-01-02"'],
    ["DATE 'infinity'", '"infinity"'],
    ["TIMESTAMPTZ '2026-01-02 04:04:05+01'", '"2026-01-02T03:04:05Z"'],
    ["TIMESTAMP '1969-01-02 03:04:05.25'", '"1969-01-02T03:04:05.25"'],
    ["{a: [1.50, NULL], b: MAP {'k': true}}", '{"a":["1.50",null],"b":{"k":true}}'],
  ]) {
    assert.equal(String(await bytes(`SELECT ${expression} AS v`, 'json')), `[\n{"v":${expected}}\n]\n`);
  }
});

test('CSV keeps text from running as a formula, and numbers as numbers', async (t) => {
  const { bytes } = await openDatabase(t);
  const sql = `SELECT '=1+1' AS "@a", ' +x' AS b, '-1+2' AS c, -3.5::DECIMAL(28,10) AS d, '-4.5' AS e,
    'say "hi",' || chr(10) AS f, '' AS g, NULL AS h, ['x', 'y'] AS i`;
  assert.equal(
    String(await bytes(sql, 'csv')),
    `'@a,b,c,d,e,f,g,h,i\n'=1+1,' +x,'-1+2,-3.50,-4.5,"say ""hi"",\n","",,"[""x"",""y""]"\n`,
  );
});

test('Parquet holds the exact rows and leaves no staged file', async (t) => {
  const { bytes, owner, stagingFolder } = await openDatabase(t);
  const parquet = await bytes(
    'SELECT metric, sum(9007199254740993) AS total FROM metrics.daily GROUP BY ALL',
    'parquet',
  );
  assert.deepEqual(readdirSync(stagingFolder), []);
  const file = join(stagingFolder, 'result.parquet');
  writeFileSync(file, parquet);
  const rows = (await owner.runAndReadAll(`FROM '${file}'`)).getRowObjectsJson();
  assert.deepEqual(rows, [{ metric: 'steps', total: '9007199254740993' }]);
});
