import assert from 'node:assert/strict';
import { readdirSync, rmSync } from 'node:fs';
import { test } from 'node:test';
import { tableFromIPC } from 'apache-arrow';
import { openDatabase, until } from '../query/support.ts';
import { openGateway } from './support.ts';

async function openWithDatabase(t) {
  const { queries, held, stagingFolder } = await openDatabase(t);
  const gateway = await openGateway(t, {
    'store.openQuery': queries.open,
    'store.readQuery': ({ id }) => queries.read(id),
    'store.stageQuery': ({ id }) => queries.stage(id),
    'store.closeQuery': ({ id }) => queries.close(id),
  });
  return {
    ...gateway,
    held,
    stagingFolder,
    query: (sql, signal) => gateway.send('POST', '/api/query', { sql }, { signal }),
  };
}

test('a SELECT is answered as Arrow, under one trace id', async (t) => {
  const { query, calls } = await openWithDatabase(t);
  const response = await query('SELECT metric, range FROM metrics.daily, range(200000)');
  assert.equal(response.headers.get('content-type'), 'application/vnd.apache.arrow.stream');
  const table = tableFromIPC(await response.bytes());
  assert.deepEqual(
    [table.numRows, table.get(199_999).toJSON()],
    [200_000, { metric: 'steps', range: 199_999n }],
  );
  assert.deepEqual([...new Set(calls.map(({ trace }) => trace))], [response.headers.get('x-trace-id')]);
});

test('a long result arrives whole and leaves no file, also where no page can be staged', async (t) => {
  const { query, stagingFolder } = await openWithDatabase(t);
  const texts = ['short', 'a text too long for its cell', null, 'a text too long for its bell', ''];
  const sql = `SELECT [${texts.map((text) => (text === null ? 'NULL' : `'${text}'`))}][range % 5 + 1] AS text,
    'row number ' || range AS own FROM range(90000)`;
  async function assertWhole() {
    const table = tableFromIPC(await (await query(sql)).bytes());
    assert.equal(table.numRows, 90_000);
    assert.ok([...table.getChild('text')].every((text, row) => text === texts[row % 5]));
    assert.ok([...table.getChild('own')].every((text, row) => text === `row number ${row}`));
  }
  await assertWhole();
  await until(() => readdirSync(stagingFolder).length === 0);
  rmSync(stagingFolder, { recursive: true });
  await assertWhole();
});

test('a format other than Arrow can be asked for', async (t) => {
  const { send } = await openWithDatabase(t);
  const ask = (format) => send('POST', '/api/query', { sql: "SELECT '=1+1' AS note, -2 AS n", format });
  const csv = await ask('csv');
  assert.equal(csv.headers.get('content-type'), 'text/csv; charset=utf-8');
  assert.equal(await csv.text(), "note,n\n'=1+1,-2\n");
  assert.deepEqual(await (await ask('json')).json(), [{ note: '=1+1', n: -2 }]);
  assert.match(await (await ask('parquet')).text(), /^PAR1.*PAR1$/s);
  assert.equal((await ask('xlsx')).status, 400);
});

test('bad SQL is a 400 that gives the reason', async (t) => {
  const { query } = await openWithDatabase(t);
  const response = await query('DROP TABLE metrics.daily');
  assert.equal(response.status, 400);
  assert.match((await response.json()).error.message, /single SELECT/);
});

test('a failure after the first rows breaks the response', async (t) => {
  const { query } = await openWithDatabase(t);
  const response = await query("SELECT if(range = 900000, error('bad row'), range) FROM range(1000000)");
  assert.equal(response.status, 200);
  await assert.rejects(response.bytes());
});

test('a query is cancelled when its client leaves before the answer', async (t) => {
  const { query, held } = await openWithDatabase(t);
  const leave = new AbortController();
  const refused = assert.rejects(query('SELECT sum(hash(range)) FROM range(1000000000000000)', leave.signal));
  await until(() => held.size === 1);
  leave.abort();
  await refused;
  await until(() => held.size === 0);
});

test('a client that does not read holds the query back, and cancels it by leaving', async (t) => {
  const { query, held, calls } = await openWithDatabase(t);
  const wideRows = (count) => `SELECT repeat('x', 1000) FROM range(${count})`;
  const unread = await query(wideRows(1e15));
  const { id } = calls[0].params;
  // Another client reads far more than a socket can buffer; the first would have kept pace if nothing held it.
  await (await query(wideRows(50_000))).body.pipeTo(new WritableStream());
  const pagesOfUnread = calls.filter(({ params }) => params.id === id).length;
  assert.ok(pagesOfUnread < calls.length / 3, `${pagesOfUnread} of ${calls.length}`);
  await unread.body.cancel();
  await until(() => held.size === 0);
});

test('stopping the gateway closes the queries in hand', async (t) => {
  const { query, held, stop } = await openWithDatabase(t);
  const response = await query('FROM range(1000000000000000)');
  await stop();
  await assert.rejects(response.bytes());
  await until(() => held.size === 0);
});
