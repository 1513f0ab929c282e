import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { conflicts, derive, enter, eventsOf, journal, openMesh, put, settle, totals } from './support.ts';

const marker = 'Qz7marker';
const secret = { id: `key ${marker}`, day: 'mon', steps: 1, note: `note ${marker}` };
const plain = (id, steps) => ({ id, day: 'mon', steps, note: 'plain' });
const ids = async (device, table = 'watch_samples') =>
  (await device.query(`SELECT id FROM raw.${table} ORDER BY id`)).flat();
const preview = (device, request) => device.store.change((projection) => projection.previewForget(request));

/** The devices at the given places have the pipe `watch`. */
async function openWatchMesh(t, size, installedAt) {
  const devices = await openMesh(t, size, (index) => ({
    parts: {
      pipes: async () => ({
        installed: installedAt.includes(index) ? ['watch'] : [],
        available: ['watch-export'],
      }),
      runTransforms: async () => ({ reports: [await derive(devices[index])], failures: [] }),
    },
  }));
  return devices;
}

/** The files of a home that hold the marker, as bytes or as a Parquet value. */
async function traces({ home, query }) {
  const found = [];
  for (const entry of readdirSync(home.root, { recursive: true, withFileTypes: true })) {
    if (!entry.isFile()) continue;
    const path = join(entry.parentPath, entry.name);
    const rows = path.endsWith('.parquet')
      ? await query(`FROM read_parquet('${path.replaceAll("'", "''")}')`)
      : [];
    if (readFileSync(path).includes(marker) || JSON.stringify(rows).includes(marker)) found.push(entry.name);
  }
  return found;
}

test('forgotten rows leave every file of every device, also of one that was away with its own copy', async (t) => {
  const devices = await openWatchMesh(t, 3, [0, 2]);
  const [a, b, away] = devices;
  await put(b, [plain('b', 10), secret]);
  await settle([a, b], [a]);
  await put(away, [secret, plain('c', 100)]);
  await derive(away);
  const stamped = "SELECT id, _device, _time, _log FROM raw.watch_samples WHERE note = 'plain' ORDER BY id";
  const survivors = [...(await a.query(stamped)), ...(await away.query(stamped))];
  const before = await traces(a);
  assert.ok(
    before.some((name) => name.endsWith('.parquet')) && before.some((name) => name.includes('duckdb')),
  );

  const request = { source: 'watch', containing: marker.toUpperCase() };
  await assert.rejects(b.store.forget(request), /pipe add watch/);
  const report = { tables: [{ table: 'raw.watch_samples', rows: 1, sample: [{ ...secret, steps: '1' }] }] };
  assert.deepEqual(await preview(a, request), report);
  assert.deepEqual(await a.store.forget(request), report);
  assert.deepEqual(await totals(a), [['mon', 10]]);

  await settle(devices, [a, away]);
  for (const device of devices) {
    assert.deepEqual(await traces(device), []);
    await device.log.verify();
    assert.deepEqual([await device.query(stamped), await totals(device)], [survivors, [['mon', 110]]]);
  }
  await b.store.rebuild();
  assert.deepEqual([await b.query(stamped), await totals(b)], [survivors, [['mon', 110]]]);
  await put(away, [secret, plain('d', 0)]);
  assert.deepEqual(await ids(away), ['b', 'c', 'd']);
});

test('two devices forget different rows of one payload at once', async (t) => {
  const [a, b] = await openWatchMesh(t, 2, [0, 1]);
  await put(a, [plain('x', 1), plain('y', 10), plain('z', 100)]);
  await settle([a, b], [a]);
  await put(a, [plain('w', 1000), plain('x', 2)]);
  await put(b, [plain('w', 2000)]);
  await a.store.forget({ source: 'watch', table: 'raw.watch_samples', where: 'steps = 1 -- an old value' });
  await b.store.forget({ source: 'watch', table: 'watch_samples', where: "id = 'y'" });
  await settle([a, b], [a, b]);
  for (const device of [a, b]) {
    assert.deepEqual([await ids(device), await totals(device)], [['w', 'z'], [['mon', 2100]]]);
    const listed = (await conflicts(device)).conflicts;
    assert.deepEqual(
      listed.map(({ versions }) => versions.map(({ row }) => row.steps)),
      [['2000', '1000']],
    );
  }
});

test('a whole source goes, spares its namesake, and may be imported afresh', async (t) => {
  const [a, away] = await openWatchMesh(t, 2, [0, 1]);
  await put(a, [secret, plain('barred', 5)]);
  await put(a, [plain('namesake', 1)], { table: 'raw.watch_export_days' });
  await enter(a, 'mine', 'kept');
  await put(away, [secret], { table: 'raw.watch_sleep' });
  await put(away, [plain('namesake', 1)], { table: 'raw.watch_export_nights' });
  await a.store.forget({ source: 'watch', table: 'raw.watch_samples' });
  await put(a, [plain('barred', 5), { ...secret, id: 'new' }]);
  assert.deepEqual(await ids(a), ['new']);
  await derive(a);

  const { tables } = await a.store.forget({ source: 'watch' });
  assert.deepEqual(
    tables.map(({ table, rows }) => [table, rows]),
    [
      ['raw.watch_samples', 1],
      ['canonical.totals', 1],
    ],
  );
  await put(a, [plain('barred', 5)]);
  await settle([a, away], [a]);
  for (const device of [a, away]) {
    assert.deepEqual(await traces(device), []);
    assert.deepEqual([await totals(device), await journal(device)], [[['mon', 5]], [['mine', 'kept']]]);
    for (const table of ['watch_export_days', 'watch_export_nights'])
      assert.deepEqual(await ids(device, table), ['namesake']);
  }
});

test('manual entries are found in old and deleted versions, and may be entered again', async (t) => {
  const [a] = await openWatchMesh(t, 1, [0]);
  await put(a, [plain('x', 1)]);
  await enter(a, 'edited', marker);
  await enter(a, 'edited', 'harmless');
  await enter(a, marker, 'deleted');
  await enter(a, marker, null, 'delete');
  await enter(a, 'other', 'kept');

  const events = eventsOf(a);
  const inJournal = { source: 'manual', table: 'metrics.journal' };
  for (const [request, refusal] of [
    [{ source: 'garmin' }, /no source garmin.*manual, watch, watch-export/],
    [{ source: 'watch-export' }, /nothing of watch-export/],
    [{ source: 'watch', table: 'metrics.totals' }, /raw\.watch_samples/],
    [{ source: 'manual', table: 'raw.watch_samples' }, /canonical\.journal/],
    [{ source: 'manual', where: 'true' }, /--table/],
    [{ source: 'manual', containing: 'manu' }, /nothing of manual/],
    [{ ...inJournal, where: 'text IS NULL' }, /nothing of manual/],
    [{ ...inJournal, where: 'mood = 1' }, /has source, id, text/],
    [{ ...inJournal, where: '' }, /cannot be parsed/],
    [{ ...inJournal, where: 'false) OR (true' }, /cannot be parsed/],
    [{ ...inJournal, where: 'true; DELETE FROM canonical.journal' }, /single SELECT/],
    [{ ...inJournal, where: 'id IN (SELECT log FROM internal.events)' }, /no table/],
  ]) {
    await assert.rejects(a.store.forget(request), refusal);
  }
  await assert.rejects(
    a.write({ table: 'config.forgotten', mode: 'replace', from: { rows: [] } }),
    /shenasctl forget/,
  );
  assert.equal(eventsOf(a), events);

  assert.equal((await a.store.forget({ ...inJournal, containing: marker })).tables[0].rows, 2);
  assert.deepEqual([await traces(a), await journal(a)], [[], [['other', 'kept']]]);
  await enter(a, 'edited', 'anew');
  await a.store.rebuild();
  assert.deepEqual(await journal(a), [
    ['edited', 'anew'],
    ['other', 'kept'],
  ]);
  await a.store.forget({ source: 'manual' });
  assert.deepEqual([await journal(a), await ids(a)], [[], ['x']]);
});
