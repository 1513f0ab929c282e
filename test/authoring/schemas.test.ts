import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { conflicts, eventsOf, openMesh, put, settle } from '../store/support.ts';
import { openDevice } from '../support/device.ts';
import { withPlugins } from './schema-support.ts';

const booksWith = (more) => ({
  books: { key: ['source', 'id'], columns: { source: 'text', id: 'text', pages: 'float', ...more } },
});
const first = { name: 'books', tables: booksWith(), views: [{ name: 'books', sql: 'FROM canonical.books' }] };
const second = {
  ...first,
  version: '1.10.0',
  tables: booksWith({ shelf: 'text' }),
  views: [{ name: 'books', sql: 'SELECT *, 2 AS edition FROM canonical.books' }],
};
const migration = (name, columns) => ({ name, into: 'books', sql: `SELECT ${columns} FROM canonical.books` });
const doubling = migration('double', 'source, id, pages * 2 AS pages');
const fromWatch = (columns) => [
  { into: 'books', reads: ['watch_samples'], sql: `SELECT ${columns} FROM raw.watch_samples` },
];
const watch = { kind: 'pipe', name: 'watch', transforms: fromWatch('id, steps AS pages') };

const addBook = (device) =>
  device.write({
    table: 'canonical.books',
    mode: 'merge',
    from: { rows: [{ source: 'manual', id: 'a', pages: 10 }] },
  });

async function apply(device, ...plugins) {
  for (const plugin of plugins) device.install(plugin);
  assert.deepEqual(await device.run(), []);
}

test('migrations run in order and once for all devices, and a rebuild needs no plugin', async (t) => {
  const [a, b] = (await openMesh(t, 2)).map(withPlugins);
  await apply(a, first, watch);
  await addBook(a);
  await put(a, [{ id: 'w', steps: 3 }]);
  await apply(a);
  const migrated = {
    ...second,
    migrations: [doubling, migration('shelve', "source, id, 'p' || pages AS shelf")],
  };
  await apply(a, migrated);
  await settle([a, b]);
  await apply(b, migrated);
  await settle([a, b]);
  await apply(a);
  await b.store.rebuild();
  for (const device of [a, b]) {
    assert.deepEqual(await device.query('SELECT id, pages, shelf, edition FROM metrics.books ORDER BY id'), [
      ['a', 20, 'p20.0', 2],
      ['w', 3, null, 2],
    ]);
  }
  assert.equal((await conflicts(a)).total, 0);
});

test('a faulty update changes nothing, says why, and stops no other plugin', async (t) => {
  const device = withPlugins(await openDevice(t, { parts: { pluginSqlLimitMs: 2000 } }));
  await apply(device, first);
  await addBook(device);
  await put(device, [{ id: 'w', steps: 3 }]);
  const failing = (sql) => ({ migrations: [{ name: 'bad', into: 'books', sql }, doubling] });
  const events = eventsOf(device);
  for (const [change, reason] of [
    [
      failing("SELECT source, id, 'many' AS pages FROM canonical.books"),
      /migration bad .*changed nothing.*many/,
    ],
    [failing('SELECT source, id, 1 AS pagse FROM canonical.books'), /no column "pagse"/],
    [failing('SELECT id, pages FROM canonical.books'), /Select all of it/],
    [failing('SELECT source, id FROM canonical.books, range(2)'), /several rows/],
    [failing('DELETE FROM canonical.books'), /only a single SELECT/],
    [failing("SELECT 'x' AS source, max(hash(range)) AS id FROM range(1000000000000)"), /more than 2 s/],
    [{ migrations: [{ ...doubling, into: 'daily' }] }, /not a table of this schema/],
    [{ migrations: [doubling, doubling] }, /Two migrations/],
    [
      { ...second, views: [{ name: 'books', sql: 'SELECT nope FROM canonical.books' }] },
      /metrics.books.*nope/,
    ],
    [{ views: [{ name: 'books', sql: 'FROM metrics.books' }] }, /metrics.books.*recursi/],
    [{ tables: booksWith({ pages: 'date' }) }, /is float and cannot become date/],
    [{ transforms: fromWatch('id, steps AS pagse') }, /gives no pages .* pagse/],
  ]) {
    device.install({ ...first, ...change });
    assert.match((await device.run()).join(), reason);
    assert.equal(eventsOf(device), events, String(reason));
  }

  writeFileSync(join(device.install(first).folder, 'views-0.sql'), 'SELECT 1');
  device.install(watch);
  assert.match((await device.run()).join(), /^schema books: .*has changed since/);
  assert.deepEqual(await device.query('SELECT pages FROM metrics.books ORDER BY id'), [[10], [3]]);
});

test("an installed schema's tables and views are its own, and outlast it", async (t) => {
  const device = withPlugins(await openDevice(t));
  await apply(device, first);
  await addBook(device);
  const rival = { name: 'another', views: [{ name: 'books', sql: 'SELECT 7 AS pages' }] };
  for (const claim of [rival, { name: 'another', tables: first.tables }]) {
    device.install(claim);
    assert.match((await device.run()).join(), /^schema another: The schema books already defines \w+\.books/);
  }
  device.remove('schema/books');
  device.remove('schema/another');
  await apply(device);
  assert.deepEqual(await device.query('SELECT pages FROM metrics.books'), [[10]]);

  await apply(device, rival);
  device.install(first);
  assert.match((await device.run()).join(), /^schema books: The schema another already/);
  assert.deepEqual(await device.query('SELECT pages FROM metrics.books'), [[7]]);
  device.remove('schema/another');
  await apply(device);
  assert.deepEqual(await device.query('SELECT pages FROM metrics.books'), [[10]]);
});

test('a schema and a pipe of one name keep their rows, and forgetting reaches both', async (t) => {
  const device = withPlugins(await openDevice(t));
  await put(device, [{ id: 'w', steps: 3 }]);
  await apply(device, watch, { ...first, name: 'watch', transforms: fromWatch('id, -steps AS pages') });
  assert.deepEqual(await device.query('SELECT source, pages FROM metrics.books ORDER BY ALL'), [
    ['schema:watch', -3],
    ['watch', 3],
  ]);
  await device.store.forget({ source: 'watch' });
  assert.deepEqual(await device.query('FROM metrics.books'), []);
});

test('views follow the highest version on any device, and equals do not fight', async (t) => {
  const [a, b] = (await openMesh(t, 2)).map(withPlugins);
  async function editionsOnceQuiet() {
    let events;
    for (let round = 0; round < 3; round++) {
      await settle([a, b]);
      events = eventsOf(a);
      for (const device of [a, b]) await apply(device);
    }
    assert.deepEqual([eventsOf(a), eventsOf(b)], [events, events]);
    return [...(await a.query('FROM metrics.edition')), ...(await b.query('FROM metrics.edition'))].flat();
  }
  const edition = (version, number) => ({
    name: 'e',
    version,
    views: [{ name: 'edition', sql: `SELECT ${number}` }],
  });

  await apply(a, edition('1.10.0', 10));
  await apply(b, edition('1.9.0', 9));
  assert.deepEqual(await editionsOnceQuiet(), [10, 10]);
  await b.store.rebuild();
  await apply(b, edition('1.9.1', 9.1));
  assert.deepEqual(await b.query('FROM metrics.edition'), [[10]]);
  await apply(b, edition('1.10.0', 11));
  assert.deepEqual(await editionsOnceQuiet(), [11, 11]);
  for (const device of [a, b]) await apply(device, edition('1.0.0', 1));
  assert.deepEqual(await editionsOnceQuiet(), [1, 1]);
});
