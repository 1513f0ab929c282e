import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { globSync, mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { folderWith } from '../ingestion/fixtures.ts';
import { openDevice } from '../support/device.ts';
import { eventsOf, openMesh, pass, put, samples } from './support.ts';

const withReceipts = (t) => ({ parts: { receiptFolder: folderWith(t) } });
const rowsOf = (stepsById) => Object.entries(stepsById).map(([id, steps]) => ({ id, steps }));
const stored = async (device, table = 'raw.watch_samples') =>
  Object.fromEntries(await device.query(`SELECT id, steps::INT FROM ${table}`));

function writeOf(device, files, { mode = 'merge', table = 'raw.watch_samples' } = {}) {
  const stagedFiles = files.map((rows) => {
    const path = join(device.home.staging, randomUUID());
    writeFileSync(path, rows.map((row) => `${JSON.stringify(row)}\n`).join(''));
    return path;
  });
  return { table, shape: samples, mode, from: { stagedFiles } };
}

async function bring(device, stepsById, options) {
  const run = randomUUID();
  const write = writeOf(device, [rowsOf(stepsById)], options);
  await device.store.change((projection) => projection.write(run, [write], { receipt: true }));
  return run;
}

const undo = (device, run, dryRun = false) =>
  device.store.change((projection) => projection.undo({ run, dryRun }));

test('after any imports, edits and undos, the rows are as though the undone imports had never been', async (t) => {
  const device = await openDevice(t, withReceipts(t));
  const file = fc.dictionary(fc.constantFrom('a', 'b', 'c'), fc.constantFrom(1, 2, null), {
    noNullPrototype: true,
  });
  const step = fc.oneof(
    { weight: 4, arbitrary: fc.record({ file, mode: fc.constantFrom('merge', 'merge', 'replace') }) },
    { weight: 3, arbitrary: fc.record({ undo: fc.nat(9) }) },
    { weight: 1, arbitrary: fc.record({ edit: fc.constantFrom('a', 'b', 'c') }) },
  );
  let serial = 100;
  const property = fc.asyncProperty(fc.array(step, { minLength: 10, maxLength: 12 }), async (steps) => {
    const table = `raw.watch_${serial++}`;
    const standing = [];
    const imports = () => standing.filter(({ run }) => run);
    async function take({ file, mode, edit, undo: choice }) {
      if (file) standing.push({ file, mode, run: await bring(device, file, { mode, table }) });
      else if (edit) {
        standing.push({ file: { [edit]: serial } });
        await put(device, [{ id: edit, steps: serial++ }], { table });
      } else if (imports().length > 0) {
        const chosen = imports()[choice % imports().length];
        standing.splice(standing.indexOf(chosen), 1);
        await undo(device, chosen.run);
      }
      const model = standing.reduce(
        (rows, each) => ({ ...(each.mode !== 'replace' && rows), ...each.file }),
        {},
      );
      assert.deepEqual(await stored(device, table), model);
    }
    await put(device, [], { table });
    for (const each of steps) await take(each);
    while (imports().length > 0) await take({ undo: serial++ * 7 });
  });
  await fc.assert(property, { seed: 6, numRuns: Number(process.env.UNDO_RUNS ?? 2), endOnFailure: true });
});

test("an undo is one write that a peer applies, leaves the peer's edit, and can be imported over", async (t) => {
  const [here, peer] = await openMesh(t, 2, () => withReceipts(t));
  await bring(here, { changed: 1, shared: 1, dropped: 1 });
  const file = { changed: 2, shared: 1, added: 2, edited: 2 };
  const run = await bring(here, file, { mode: 'replace' });
  await pass(here, peer);
  await put(peer, rowsOf({ edited: 3 }));
  await pass(peer, here);
  await assert.rejects(undo(peer, run), { kind: 'not-found', message: /another device/ });

  const events = eventsOf(here);
  const report = { tables: [{ table: 'raw.watch_samples', removed: 1, restored: 2, kept: 2 }] };
  assert.deepEqual([await undo(here, run, true), eventsOf(here)], [report, events]);
  assert.deepEqual([await undo(here, run), eventsOf(here)], [report, events + 1]);
  await undo(here, run);
  assert.equal(eventsOf(here), events + 1);
  await pass(here, peer);
  assert.deepEqual(await stored(peer), { changed: 1, shared: 1, dropped: 1, edited: 3 });
  await bring(here, file, { mode: 'replace' });
  assert.deepEqual(await stored(here), file);
});

test('a forgotten row is counted, leaves no hash in a receipt, and no undo brings it back', async (t) => {
  const receiptFolder = folderWith(t);
  const pipes = async () => ({ installed: ['watch'], available: [] });
  const device = await openDevice(t, { parts: { receiptFolder, pipes } });
  const claims = () =>
    device.query(
      `SELECT count()::INT, count(_hash)::INT FROM read_parquet(${JSON.stringify(globSync(join(receiptFolder, '*/*.parquet'))).replaceAll('"', "'")})`,
    );
  const file = { secret: 1, shared: 1, most: 1, more: 1, alone: 1 };
  const first = await bring(device, file);
  const again = await bring(device, file);
  assert.deepEqual(await claims(), [[1, 0]], 'a whole event is claimed without hashes');
  const part = await bring(device, { secret: 1, shared: 1 });
  assert.deepEqual(await claims(), [[3, 2]]);
  const most = await bring(device, { shared: 1, most: 1, more: 1 });
  assert.deepEqual(await claims(), [[6, 4]], 'most of an event is claimed by its exceptions');
  const change = await bring(device, { secret: 2 });

  await device.store.forget({ source: 'watch', table: 'raw.watch_samples', where: "id = 'secret'" });
  assert.deepEqual(await claims(), [[4, 2]]);
  assert.equal((await put(device, rowsOf(file)))[0].forgotten, 1);
  for (const run of [change, first, again]) await undo(device, run);
  assert.deepEqual(await stored(device), { shared: 1, most: 1, more: 1 });
  await undo(device, most);
  assert.deepEqual(await stored(device), { shared: 1 });
  await undo(device, part);
  assert.deepEqual(await stored(device), {});
});

test('files count the same in a rehearsal, in one write and in turn', async (t) => {
  const device = await openDevice(t);
  await put(device, rowsOf({ a: 1, b: 1, gone: 1 }));
  const files = [
    [...rowsOf({ a: 9, b: 2, c: null }), ...rowsOf({ a: 1 })],
    [],
    rowsOf({ b: 2, c: null, d: 1 }),
    rowsOf({ b: 1, d: 2 }),
  ];
  const expected = [
    [1, 1, 1, 1],
    [0, 0, 0, 0],
    [1, 0, 2, 0],
    [0, 2, 0, 0],
  ].map(([added, changed, unchanged, repeated]) => ({ added, changed, unchanged, repeated, forgotten: 0 }));

  const events = eventsOf(device);
  const folder = mkdtempSync(join(device.home.staging, 'rehearsal-'));
  const rehearse = async (rows, options) =>
    (
      await device.store.change((projection) =>
        projection.rehearse(folder, [writeOf(device, [rows], options)]),
      )
    )[0];
  for (const [index, rows] of files.entries())
    assert.deepEqual((await rehearse(rows)).files, [expected[index]]);
  assert.equal((await rehearse(rowsOf({ a: 1 }), { mode: 'replace' })).deleted, 4);
  assert.equal((await rehearse(rowsOf({ gone: 1, d: 2 }))).added, 2);
  assert.equal(eventsOf(device), events);

  assert.deepEqual((await device.write(writeOf(device, files)))[0].files, expected);
  assert.deepEqual(await stored(device), { a: 1, b: 1, c: null, d: 2, gone: 1 });
});
