import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { test } from 'node:test';
import { tableFromIPC } from 'apache-arrow';
import { openDatabase, until } from './support.ts';

const endless = 'SELECT sum(hash(range)) FROM range(1000000000000000)';
const boundless = 'SELECT hash(range) FROM range(1000000000000000)';
const request = (sql, format = 'arrow') => ({ id: randomUUID(), sql, format });

test('pages fit the bus, even for one large value, and keep the order of the rows', async (t) => {
  const { pages, bytes, held } = await openDatabase(t);
  const all = await pages("SELECT repeat('x', 2000000)", 'arrow');
  assert.ok(all.length > 1 && all.every((page) => page.length < 512_000));
  const table = tableFromIPC(
    await bytes('SELECT range::INTEGER FROM range(300000) ORDER BY 1 DESC', 'arrow'),
  );
  assert.equal(table.numRows, 300_000);
  assert.ok(
    table
      .getChildAt(0)
      .toArray()
      .every((value, row) => value === 299_999 - row),
  );
  assert.equal(held.size, 0);
});

test('a failure late in the rows is an error, never a short result', async (t) => {
  const { pages, held } = await openDatabase(t);
  const sql = "SELECT if(range = 600000, error('bad row'), range) FROM range(700000)";
  for (const format of ['arrow', 'csv', 'parquet']) {
    await assert.rejects(pages(sql, format), { kind: 'invalid', message: /bad row/ });
  }
  assert.equal(held.size, 0);
});

test('a query past the time limit is interrupted', async (t) => {
  const { pages, held } = await openDatabase(t, { timeMs: 300 });
  const stalling = 'FROM range(1000000000000000) WHERE hash(range) = 1 OR range < 400000';
  for (const [sql, format] of [
    [endless, 'json'],
    [endless, 'parquet'],
    [stalling, 'arrow'],
  ]) {
    await assert.rejects(pages(sql, format), { kind: 'limit', message: /time limit/ });
  }
  assert.equal(held.size, 0);
});

test('a result past the size limit is refused and leaves no file', async (t) => {
  const { pages, stagingFolder } = await openDatabase(t, { resultBytes: 1_000_000 });
  for (const format of ['arrow', 'json', 'csv', 'parquet']) {
    await assert.rejects(pages(boundless, format), { kind: 'limit', message: /size limit/ });
  }
  assert.deepEqual(readdirSync(stagingFolder), []);
});

test('close cancels a query that is running, waiting or not yet opened', async (t) => {
  const { queries, held, json } = await openDatabase(t, { runningQueries: 1 });
  const [running, waiting, overtaken] = [request(endless), request(endless), request(endless)];
  await queries.close(overtaken.id);
  const refusals = [running, waiting, overtaken].map((one) => assert.rejects(queries.open(one), /cancelled/));
  await until(() => held.size === 1);
  await queries.close(waiting.id);
  await queries.close(running.id);
  await Promise.all(refusals);
  assert.equal(held.size, 0);
  assert.deepEqual(await json('SELECT 1 AS n'), [{ n: 1 }]);
});

test('a burst of queries waits its turn, and one too many is told to try later', async (t) => {
  const { queries, json, held } = await openDatabase(t, { openQueries: 12 });
  const numbers = Array.from({ length: 12 }, (_, n) => n);
  const answers = await Promise.all(numbers.map((n) => json(`SELECT ${n} AS n`)));
  assert.deepEqual(
    answers.flat(),
    numbers.map((n) => ({ n })),
  );
  await Promise.all(numbers.map(() => queries.open(request(boundless))));
  await assert.rejects(json('SELECT 1'), { kind: 'unavailable' });
  await queries.closeAll();
  assert.equal(held.size, 0);
});

test('a query that nobody reads is closed', async (t) => {
  const { queries, held } = await openDatabase(t, { idleMs: 50 });
  const abandoned = request(boundless);
  await queries.open(abandoned);
  await until(() => held.size === 0);
  await assert.rejects(queries.read(abandoned.id), { kind: 'not-found' });
});
