import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { openStore } from '../../services/store/store.ts';
import { openDevice } from '../support/device.ts';
import { eventually } from '../support/stack.ts';

const shape = { key: ['k'], columns: { k: 'text', v: 'integer' } };
const write = (mode, rows, more = {}) => ({ table: 'raw.t', shape, mode, from: { rows }, ...more });
const counts = ([{ added, changed, deleted }]) => [added, changed, deleted];
const totals = {
  tables: { totals: { key: ['source', 'k'], columns: { source: 'text', k: 'text', v: 'float' } } },
  views: [{ name: 'totals', sql: 'FROM canonical.totals' }],
};
const transform = {
  source: 'p',
  into: 'totals',
  reads: ['t'],
  sql: 'SELECT k, v * 2 AS v FROM raw.t; -- doubled',
};

test('only the difference becomes an event', async (t) => {
  const device = await openDevice(t);
  const rows = [
    { k: 'a', v: 0 },
    { k: 'a', v: 1 },
    { k: null, v: null },
  ];
  assert.deepEqual(counts(await device.write(write('merge', rows))), [2, 0, 0]);
  assert.deepEqual(counts(await device.write(write('merge', rows))), [0, 0, 0]);
  assert.equal(device.log.status().events, 1);
  assert.deepEqual(
    counts(
      await device.write(
        write('replace', [
          { k: 'a', v: 2 },
          { k: 'b', v: 3 },
        ]),
      ),
    ),
    [1, 1, 1],
  );
  assert.deepEqual(counts(await device.write(write('delete', [{ k: 'b' }, { k: 'never' }]))), [0, 0, 1]);
  assert.deepEqual(await device.query('SELECT k, v FROM raw.t'), [['a', '2']]);
  assert.deepEqual(
    device.log.read({}).map(({ header }) => header.rows),
    [2, 3, 1],
  );
});

test('new fields become columns, types widen, and the key is fixed', async (t) => {
  const device = await openDevice(t);
  await device.write(write('merge', [{ k: 'a', v: 1 }]));
  const wider = { key: ['k'], columns: { k: 'text', v: 'float', tags: 'list' } };
  await device.write(write('merge', [{ k: 'b', v: 1.5, tags: ['x'] }], { shape: wider }));
  assert.deepEqual(await device.query('SELECT k, v, tags FROM raw.t ORDER BY k'), [
    ['a', 1, null],
    ['b', 1.5, ['x']],
  ]);
  assert.deepEqual(counts(await device.write(write('merge', [{ k: 'a', v: 1 }]))), [0, 0, 0]);
  await assert.rejects(
    device.write(write('merge', [], { shape: { ...wider, key: ['v'] } })),
    /cannot change/,
  );
});

test('a write with one bad table changes none', async (t) => {
  const device = await openDevice(t);
  const bad = write('merge', [{ k: 'a', v: 'many' }], { table: 'raw.u' });
  await assert.rejects(device.write(write('merge', [{ k: 'a', v: 1 }]), bad), /many/);
  assert.equal(device.log.status().events, 0);
  assert.deepEqual(readdirSync(device.home.staging), []);
});

test('a large write is cut into payloads of a few megabytes', async (t) => {
  const device = await openDevice(t);
  const rows = Array.from({ length: 100 }, () => ({ k: randomBytes(60_000).toString('base64'), v: 1 }));
  await device.write(write('merge', rows));
  const sizes = device.log.read({}).map(({ payloadFile }) => statSync(payloadFile).size);
  assert.ok(sizes.length > 1 && sizes.every((size) => size <= 4 * 2 ** 20), String(sizes));
  assert.deepEqual(await device.query('SELECT count(DISTINCT k) FROM raw.t'), [['100']]);
});

test('derived rows follow the raw ones, and a deleted database comes back from the log', async (t) => {
  const device = await openDevice(t);
  const derive = () => device.store.change((projection) => projection.derive(transform));
  await device.store.change((projection) => projection.define(totals));
  await device.write(
    write('merge', [
      { k: 'a', v: 1 },
      { k: 'b', v: 2 },
    ]),
  );
  await derive();
  await device.write(write('delete', [{ k: 'a' }]));
  await derive();
  assert.deepEqual(await device.query('SELECT source, k, v FROM metrics.totals'), [['p', 'b', 4]]);

  const tables = async () => [await device.query('FROM raw.t'), await device.query('FROM metrics.totals')];
  const before = await tables();
  const { events } = device.log.status();
  rmSync(device.home.database);
  assert.equal(await device.store.rebuild(), events);
  assert.deepEqual(await tables(), before);
  await derive();
  assert.equal(device.log.status().events, events);
});

test('a transform that repeats a key or is no SELECT is refused', async (t) => {
  const device = await openDevice(t);
  const derive = (sql) => device.store.change((projection) => projection.derive({ ...transform, sql }));
  await device.store.change((projection) => projection.define(totals));
  await device.write(
    write('merge', [
      { k: 'a', v: 1 },
      { k: 'b', v: 2 },
    ]),
  );
  await assert.rejects(derive("SELECT 'same' AS k, v FROM raw.t"), /several rows/);
  await assert.rejects(derive('SELECT 1; DELETE FROM raw.t'), /SELECT/);
  assert.deepEqual(await device.query('SELECT count() FROM raw.t'), [['2']]);
});

async function openSecondStore(device, read) {
  const { root, eventLog, staging } = device.home;
  const parts = {
    logFolder: eventLog,
    stagingFolder: staging,
    log: { read, status: async () => device.log.status() },
    onChange: () => undefined,
  };
  return openStore({ ...parts, databaseFile: join(root, 'second.duckdb') });
}

async function keysIn(store) {
  const connection = await store.connect();
  return (
    await connection.runAndReadAll('SELECT k FROM raw.t').finally(() => connection.closeSync())
  ).getRows();
}

test('a damaged database is set aside and made again', async (t) => {
  const device = await openDevice(t);
  await device.write(write('merge', [{ k: 'a', v: 1 }]));
  writeFileSync(join(device.home.root, 'second.duckdb'), 'garbage'.repeat(5_000));
  const store = await openSecondStore(device, async (after) => device.log.read(after));
  assert.deepEqual(await keysIn(store), [['a']]);
  assert.ok(readdirSync(device.home.root).some((name) => name.startsWith('second.duckdb.damaged')));
  await store.close();
});

test('a damaged block is cured at the start, or by the read that meets it', async (t) => {
  const device = await openDevice(t);
  await device.write(write('merge', [{ k: 'a', v: 1 }]));
  await device.store.rebuild();
  const whole = readFileSync(device.home.database);
  const [headerBytes, blockBytes] = [12_288, 262_144];
  const spoilt = [whole.subarray(0, headerBytes)];
  for (let at = headerBytes + 100; at < whole.length; at += blockBytes)
    spoilt.push(Buffer.from(whole).fill('damage', at, at + 6));
  for (const bytes of spoilt) {
    writeFileSync(join(device.home.root, 'second.duckdb'), bytes);
    const store = await openSecondStore(device, async (after) => device.log.read(after));
    const keys = await keysIn(store).catch(async (error) => {
      assert.ok(await store.recover(error), error);
      return keysIn(store);
    });
    assert.deepEqual(keys, [['a']]);
    await store.close();
  }
});

test('rebuild keeps a database that holds what the log has lost', async (t) => {
  const [device, emptied] = [await openDevice(t), await openDevice(t)];
  await device.write(write('merge', [{ k: 'a', v: 1 }]));
  let { log } = device;
  const store = await openSecondStore(device, async (after) => log.read(after));
  ({ log } = emptied);
  await assert.rejects(store.rebuild(), /lost event 1/);
  assert.deepEqual(await keysIn(store), [['a']]);
  await store.close();
});

test('a store at rest drops its cache, and then has all of its memory again', async (t) => {
  const { store, query } = await openDevice(t, { parts: { restMs: 20 } });
  const connection = await store.connect();
  const cached = 'SELECT sum(memory_usage_bytes) > 40e6 FROM duckdb_memory()';
  await connection.run(
    'CREATE TABLE raw.big AS SELECT random() AS value FROM range(7000000); CHECKPOINT; SELECT sum(value) FROM raw.big',
  );
  assert.deepEqual((await connection.runAndReadAll(cached)).getRows(), [[true]]);
  connection.closeSync();
  await eventually(async () => !(await query(cached))[0][0]);
  assert.deepEqual(await query("SELECT current_setting('memory_limit')"), [['953.6 MiB']]);
});
