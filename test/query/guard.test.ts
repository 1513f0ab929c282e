import assert from 'node:assert/strict';
import { globSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { assertSingleSelect } from '../../services/store/query/guard.ts';
import { openDatabase } from './support.ts';

test('no query reads a file, even in a folder that the database may read', async (t) => {
  const { owner, stagingFolder } = await openDatabase(t);
  const file = join(stagingFolder, 'rows.csv');
  await owner.run(`COPY (SELECT 'private' AS word) TO '${file}'`);
  for (const sql of [
    `FROM '${file}'`,
    `FROM "${file}"`,
    `FROM raw."${file}"`,
    `FROM read_csv('${file}')`,
    `FROM system.main.READ_TEXT('${file}')`,
    `FROM glob('${stagingFolder}/*')`,
    `FROM query('FROM ''${file}''')`,
    `FROM query_table('${file}')`,
    `SELECT (SELECT word FROM '${file}')`,
    `SELECT 1 ORDER BY (FROM '${file}')`,
    `FROM range((SELECT count(*) FROM '${file}'))`,
    `FROM metrics.daily, LATERAL (FROM '${file}')`,
    `WITH a AS (FROM '${file}') SELECT 1`,
    `WITH "${file}" AS (FROM "${file}") FROM "${file}"`,
    `SELECT 'a' UNION ALL FROM '${file}'`,
    `PIVOT '${file}' ON word IN ('private')`,
    `DESCRIBE '${file}'`,
    `SUMMARIZE '${file}'`,
    `SELECT json_serialize_plan('FROM ''${file}''')`,
    `SELECT ('FROM ''${file}''').json_serialize_plan()`,
    'FROM rows.csv',
    'FROM raw.parquet',
    'FROM raw.csv.gz',
  ]) {
    await assert.rejects(assertSingleSelect(owner, sql), { kind: 'invalid' }, sql);
  }
});

test('only a single SELECT over the readable schemas is admitted', async (t) => {
  const { json } = await openDatabase(t);
  for (const [sql, message] of [
    ['DELETE FROM metrics.daily', /read-only/],
    ['SELECT 1; DROP TABLE metrics.daily', /read-only/],
    ['SET threads = 1', /read-only/],
    ['PIVOT metrics.daily ON metric', /list its values/],
    ['SELECT 1; SELECT 2', /2 statements/],
    ['-- nothing', /0 statements/],
    ['SELECT 1\0', /NUL/],
    ['SELEC 1', /cannot be parsed/],
    ['SELECT $1', /no parameters/],
    ['SHOW TABLES', /information_schema/],
    ['FROM daily', /metrics\.daily/],
    ['FROM internal.cursors', /no table/],
    ['WITH hidden AS (FROM hidden) FROM hidden', /no table/],
    ['FROM (WITH hidden AS (SELECT 1) FROM hidden), hidden', /no table/],
    ['SELECT nope FROM metrics.daily', /nope/],
    ['FROM metrics.nope', /does not exist/],
  ]) {
    await assert.rejects(json(sql), { kind: 'invalid', message }, sql);
  }
});

test('ordinary SELECTs are answered in every format', async (t) => {
  const { bytes } = await openDatabase(t);
  for (const sql of [
    'FROM Metrics.Daily; -- closing words',
    `SELECT 'read_csv(''x.csv''); DROP' AS "a ""b""", 1e999 AS large, NULL AS missing`,
    'WITH "My days" AS (FROM metrics.daily), b AS (FROM "my days") FROM b',
    'WITH RECURSIVE r AS (SELECT 1 AS n UNION ALL SELECT n + 1 FROM r WHERE n < 3) FROM r',
    'WITH a AS (SELECT 1) FROM a UNION ALL FROM a',
    'FROM range(2), generate_series(1, 2), unnest([1]), (VALUES (1))',
    "PIVOT metrics.daily ON metric IN ('steps') USING sum(value)",
    'DESCRIBE metrics.daily',
    'SUMMARIZE metrics.daily',
    'FROM information_schema.columns',
  ]) {
    for (const format of ['json', 'csv', 'arrow', 'parquet']) {
      await assert.doesNotReject(bytes(sql, format), `${format}: ${sql}`);
    }
  }
});

test("the first-party plugins' SQL is admitted", async (t) => {
  const { owner } = await openDatabase(t);
  const files = globSync(join(import.meta.dirname, '../../plugins/*/*/*.sql'));
  assert.ok(files.length > 0);
  for (const file of files) {
    const sql = readFileSync(file, 'utf8');
    // The learner runs a model's SQL inside a query that defines `given`.
    const asRun = file.includes('/plugins/model/') ? `WITH given AS (SELECT 1) FROM (\n${sql}\n)` : sql;
    await assert.doesNotReject(assertSingleSelect(owner, asRun), file);
  }
});
