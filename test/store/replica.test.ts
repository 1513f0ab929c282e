import assert from 'node:assert/strict';
import { existsSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { DuckDBInstance } from '@duckdb/node-api';
import { z } from 'zod';
import { eventHeader } from '../../lib/contracts/event-log.ts';
import { applyEvents } from '../../services/store/apply.ts';
import { openDatabase } from '../../services/store/database.ts';
import { createQueries } from '../../services/store/query/index.ts';
import { openStore } from '../../services/store/store.ts';
import { openDevice } from '../support/device.ts';
import { deliver } from '../support/mesh.ts';
import { forge, openMesh, pass, put, samples } from './support.ts';

const ids = async (device) => (await device.query('SELECT id FROM raw.watch_samples ORDER BY id')).flat();
const lastRows = (device) =>
  device.log.read({}).findLast(({ kind, header }) => kind === 'rows' && header.device === device.key.id);
const eraseLast = (device) => {
  const { log, seq } = lastRows(device).header;
  device.log.append([], { [log]: [seq] });
};

async function rowsAfter(devices, pages, sql) {
  const database = await openDatabase(
    ':memory:',
    devices.map(({ home }) => home.eventLog),
    1,
  );
  try {
    for (const page of pages) await applyEvents(database.writer, page);
    return (await database.writer.runAndReadAll(sql)).getRowsJson();
  } finally {
    database.close();
  }
}

test('a database of format 1 is rebuilt, unless the log has lost what it holds', async (t) => {
  const device = await openDevice(t, { logs: join(import.meta.dirname, 'format-1') });
  const [log] = Object.keys(device.log.status().cursors);
  async function openFormat1(seq) {
    const databaseFile = join(device.home.root, `${seq}.duckdb`);
    const instance = await DuckDBInstance.create(databaseFile);
    const connection = await instance.connect();
    await connection.run(`
      CREATE SCHEMA internal; CREATE SCHEMA raw;
      CREATE TABLE internal.format AS SELECT 1 AS version;
      CREATE TABLE internal.shapes (name VARCHAR PRIMARY KEY, shape VARCHAR);
      CREATE TABLE internal.cursors AS SELECT 'raw.sample' AS name, '${log}' AS log, ${seq} AS seq;
      CREATE TABLE raw.sample AS SELECT 'kept' AS id, 'device' AS _device, 1 AS _time`);
    connection.closeSync();
    instance.closeSync();
    return openStore({ ...device.storeParts, databaseFile });
  }
  await assert.rejects(openFormat1(6), /lost event 6/);
  const store = await openFormat1(5);
  const connection = await store.connect();
  const result = await connection.runAndReadAll('SELECT id, _log, version FROM raw.sample, internal.format');
  connection.closeSync();
  await store.close();
  assert.deepEqual(result.getRows(), [['kept', log, 2]]);
});

test('copies of a home that write at one instant agree on the winner', async (t) => {
  const clones = [await openDevice(t, { nowMs: () => 5 }), await openDevice(t, { nowMs: () => 5 })];
  for (const [steps, clone] of clones.entries()) await put(clone, [{ id: 'a', steps }]);
  const [x, y] = clones.map(lastRows);
  assert.deepEqual([x.header.time, x.header.device], [y.header.time, y.header.device]);
  for (const pages of [[[x], [y]], [[y], [x]], [[x, y]]]) {
    assert.deepEqual(await rowsAfter(clones, pages, 'SELECT steps::INTEGER FROM raw.watch_samples'), [
      [x.header.log > y.header.log ? 0 : 1],
    ]);
  }
});

test('integer, float and text give the same text in any order of arrival', async (t) => {
  const devices = [];
  for (const [type, steps] of [
    ['integer', '9007199254740993'],
    ['float', 2],
    ['text', 'many'],
  ]) {
    devices.unshift(await openDevice(t, { seed: devices.length + 1 }));
    await put(devices[0], [{ id: type, steps }], {
      shape: { key: ['id'], columns: { id: 'text', steps: type } },
    });
  }
  const events = devices.map(lastRows);
  for (const order of ['012', '021', '102', '120', '201', '210']) {
    const pages = order.split('').map((index) => [events[index]]);
    const rows = await rowsAfter(devices, pages, 'SELECT steps FROM raw.watch_samples ORDER BY id');
    assert.deepEqual(rows.flat(), ['2.0', '9007199254740993', 'many'], order);
  }
});

test('events that cannot be applied wait, and block nothing', async (t) => {
  const understood = eventHeader.extend({ run: z.string().regex(/^(?!future)/) });
  const [a, b] = await openMesh(t, 2, () => ({ understood }));
  await put(a, [{ id: 'first', steps: 1 }]);
  const parquet = readFileSync(lastRows(a).payloadFile);
  const table = 'raw.watch_samples';
  forge(a, { table, shape: samples }, 'not Parquet');
  forge(a, { table, shape: samples }, Buffer.from(parquet).fill(255, 4, 40));
  forge(a, { table, shape: { ...samples, columns: { ...samples.columns, extra: 'text' } } }, parquet);
  forge(a, { table, shape: { ...samples, key: ['day'] } }, parquet);
  forge(a, { table, shape: samples, run: 'future' }, parquet);
  await put(a, [{ id: 'last' }]);
  const waiting = [
    { reason: 'another key for raw.watch_samples', events: 1 },
    { reason: 'unreadable rows for raw.watch_samples', events: 3 },
    { reason: 'written by a newer release of shenas', events: 1 },
  ];
  assert.deepEqual(await pass(a, b), { applied: 7, waiting });
  await b.store.rebuild();
  assert.deepEqual(await b.store.catchUp(), { applied: 0, waiting });
  assert.deepEqual(await ids(b), ['first', 'last']);
});

test('a payload that cannot be opened just now is not set aside', async (t) => {
  const [a, b] = await openMesh(t, 2);
  await put(a, [{ id: 'a' }]);
  deliver(a, b);
  const { read } = b.storeParts.log;
  let file;
  b.storeParts.log.read = async (after) => {
    const page = await read(after);
    if (!file) renameSync((file = page[0].payloadFile), `${file}.away`);
    return page;
  };
  await assert.rejects(b.store.catchUp(), /No files found/);
  renameSync(`${file}.away`, file);
  assert.deepEqual(await b.store.catchUp(), { applied: 1, waiting: [] });
});

test('an erasure between a read and its apply leads to a rebuild, and queries work throughout', async (t) => {
  const changed = [];
  const [a, b] = await openMesh(t, 2, () => ({
    parts: { onChange: (tables) => changed.push(...tables), closeReaders: () => queries.closeAll() },
  }));
  const queries = createQueries({ connect: b.store.connect, stagingFolder: b.home.staging });
  await put(a, [{ id: 'kept' }]);
  await pass(a, b);
  await put(a, [{ id: 'erased' }]);
  deliver(a, b);
  eraseLast(a);
  const { read } = b.storeParts.log;
  b.storeParts.log.read = (after) => read(after).finally(() => deliver(a, b));
  const id = crypto.randomUUID();
  await queries.open({ id, sql: 'FROM range(1000000)', format: 'csv' });

  changed.length = 0;
  const caughtUp = b.store.catchUp();
  for (let turn = 0; turn < 5_000 && changed.length === 0; turn++) {
    assert.deepEqual(await ids(b), ['kept']);
    await new Promise((resolve) => setTimeout(resolve, 10));
  }
  await caughtUp;
  assert.ok(changed.includes('raw.watch_samples'));
  await assert.rejects(queries.read(id), /Run it again/);
  await put(b, [{ id: 'later' }]);
  assert.deepEqual(await ids(b), ['kept', 'later']);

  // The cancelled query's result still holds the old database, whose end must not touch the new one's files.
  setFlagsFromString('--expose-gc');
  for (let round = 0; round < 3; round++) {
    runInNewContext('gc')();
    await ids(b);
  }
  assert.ok(existsSync(`${b.home.database}.wal`));
});
