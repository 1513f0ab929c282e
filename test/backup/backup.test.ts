import assert from 'node:assert/strict';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'node:test';
import { Encrypter } from 'age-encryption';
import { create, WriteEntry } from 'tar';
import { backUp } from '../../cli/backup/back-up.ts';
import { assertCanBeRetyped, textToPassphrase } from '../../cli/backup/passphrase.ts';
import { restore } from '../../cli/backup/restore.ts';
import { takeSnapshot, walk } from '../../cli/backup/snapshot.ts';
import { writeFileDurably } from '../../lib/durable-file.ts';
import { homeAt, readSecret } from '../../lib/home.ts';
import { exportTables } from '../../services/store/export.ts';
import { enter, journal, openMesh, put, schema, settle } from '../store/support.ts';
import { openDevice } from '../support/device.ts';
import { pair } from '../support/mesh.ts';

const { signal } = new AbortController();
const sealing = { passphrase: ' fem ord på rad ', signal, workFactor: 4 };

function scratchFolder(t) {
  const folder = fs.mkdtempSync(join(tmpdir(), "shenas's [backup] "));
  t.after(() => fs.rmSync(folder, { recursive: true }));
  return folder;
}

const contentsOf = (root) =>
  Object.fromEntries(
    walk(root).map(([path, stats]) => [path, stats.isFile() && fs.readFileSync(join(root, path), 'base64')]),
  );

test('a backup', async (t) => {
  const [device] = await openMesh(t, 1);
  const { home } = device;
  const scratch = scratchFolder(t);
  const file = join(scratch, 'shenas.age');
  const newHome = () => homeAt(join(scratch, crypto.randomUUID()));
  await enter(device, 'e1', 'Walked to the lake');
  for (const name of ['device-seed', 'api-token', 'bus-token']) readSecret(home, name);
  const longPath = join('plugins', 'pipe', 'p'.repeat(60), `${'f'.repeat(80)}.js`);
  fs.mkdirSync(join(home.root, longPath, '..'), { recursive: true });
  fs.writeFileSync(join(home.root, longPath), crypto.getRandomValues(new Uint8Array(65_536)));
  const [log] = fs.readdirSync(home.eventLog);
  const { events } = await backUp(home, file, sealing);

  await t.test('brings back the log, the key and the plugins, private, and no token', async () => {
    const target = newHome();
    assert.equal((await restore(target, file, sealing)).events, device.log.status().events);
    assert.deepEqual(contentsOf(target.eventLog), contentsOf(home.eventLog));
    assert.deepEqual(contentsOf(target.plugins), contentsOf(home.plugins));
    assert.deepEqual(fs.readdirSync(target.secrets), ['device-seed.json']);
    assert.equal(readSecret(target, 'device-seed'), readSecret(home, 'device-seed'));
    for (const [path, { mode }] of walk(target.root, (name) => name === 'run/'))
      assert.equal(mode & 0o77n, 0n, path);
    assert.deepEqual(await journal(await openDevice(t, { logs: target.eventLog })), await journal(device));
    assert.deepEqual([fs.readdirSync(home.staging), fs.readdirSync(target.staging)], [[], []]);
  });

  await t.test('changes nothing with a wrong passphrase, a damaged file or a dry run', async () => {
    const bytes = fs.readFileSync(file);
    const flipped = (at) => bytes.with(at, bytes.at(at) ^ 1);
    const other = join(scratch, 'damaged.age');
    const [absent, before] = [newHome(), contentsOf(home.root)];
    for (const target of [absent, home]) {
      const options = { ...sealing, replace: true };
      const wrong = { ...options, passphrase: sealing.passphrase.trim() };
      await assert.rejects(restore(target, file, wrong), /passphrase does not open .*shenas\.age/);
      for (const damaged of [bytes.subarray(0, 60), bytes.subarray(0, -1), flipped(1000), flipped(-1000)]) {
        fs.writeFileSync(other, damaged);
        await assert.rejects(restore(target, other, options), /damaged\.age is damaged or cut short/);
      }
    }
    assert.equal((await restore(absent, file, { ...sealing, dryRun: true })).events, events);
    assert.equal(fs.existsSync(absent.root), false);
    assert.deepEqual(contentsOf(home.root), before);
  });

  await t.test('replaces a home only when told to, and keeps what that held', async () => {
    const target = newHome();
    fs.mkdirSync(target.secrets, { recursive: true });
    fs.writeFileSync(target.database, 'old');
    const seed = readSecret(target, 'device-seed');
    await assert.rejects(restore(target, file, sealing), /already holds a device.*--replace/);
    const { replaced } = await restore(target, file, { ...sealing, replace: true, newDevice: true });
    assert.equal(readSecret(homeAt(replaced), 'device-seed'), seed);
    assert.deepEqual([fs.existsSync(target.database), fs.readdirSync(target.secrets)], [false, []]);
  });

  await t.test('is refused when it is something else, newer, short of events, or reaches out', async () => {
    const manifest = (more) =>
      new WriteEntry(
        { path: 'backup.json' },
        JSON.stringify({ format: 1, createdAt: new Date(), events, ...more }),
      );
    for (const [entries, message] of [
      [[new WriteEntry({ path: 'notes.txt' }, 'x')], /is not a shenas backup/],
      [[manifest({ format: 2 })], /newer shenas/],
      [[manifest(), new WriteEntry({ path: 'log', type: 'Directory' })], /holds 0 of \d+ events/],
      [[new WriteEntry({ path: '../../outside' }, 'x')], /not a plain file/],
      [[new WriteEntry({ path: 'log', type: 'SymbolicLink', linkpath: scratch })], /not a plain file/],
    ]) {
      const encrypter = new Encrypter();
      encrypter.setPassphrase(sealing.passphrase);
      encrypter.setScryptWorkFactor(sealing.workFactor);
      await fs.promises.writeFile(join(scratch, 'other.age'), await encrypter.encrypt(create({}, entries)));
      const target = newHome();
      await assert.rejects(restore(target, join(scratch, 'other.age'), sealing), message);
      assert.equal(fs.existsSync(target.root), false);
    }
  });

  await t.test('leaves out a write that is half on the disk', async () => {
    await device.write(
      ...['raw.watch_a', 'raw.watch_b'].map((table) => ({
        table,
        shape: { key: ['id'], columns: { id: 'text' } },
        mode: 'merge',
        from: { rows: [{ id: '1' }] },
      })),
    );
    const headers = join(home.eventLog, log, 'headers.log');
    fs.truncateSync(headers, fs.statSync(headers).size - 20);
    const [half, target] = [join(scratch, 'half.age'), newHome()];
    await backUp(home, half, sealing);
    assert.equal((await restore(target, half, sealing)).events, events);
    assert.equal(fs.readdirSync(join(target.eventLog, log, 'payloads')).length, events);
  });

  await t.test('of a damaged log is refused, and the earlier file stays', async () => {
    const before = fs.readFileSync(file);
    fs.appendFileSync(join(home.eventLog, log, 'payloads', '1.parquet'), '!');
    await assert.rejects(backUp(home, file, sealing), /event 1 of log .*hash\. No backup was written/);
    assert.deepEqual(fs.readFileSync(file), before);
  });
});

test('a snapshot is of one instant, though files change while it is taken', async (t) => {
  const [root, copy] = [scratchFolder(t), scratchFolder(t)];
  for (const folder of ['log', 'state']) fs.mkdirSync(join(root, folder));
  fs.writeFileSync(join(root, 'state', 'first'), '');
  fs.writeFileSync(join(root, 'state', 'cursor'), '1');
  const taking = takeSnapshot(root, copy, signal);
  assert.deepEqual(contentsOf(copy), contentsOf(root));
  fs.renameSync(join(root, 'state', 'first'), join(root, 'state', 'second'));
  writeFileDurably(join(root, 'state', 'cursor'), '2');
  await taking;
  assert.deepEqual(contentsOf(copy), contentsOf(root));
});

test('a log under a new key pairs with the old peers, though they have revoked the old one', async (t) => {
  const [lost, peer] = await openMesh(t, 2);
  await enter(lost, 'e1', 'Before');
  await settle([lost, peer]);
  const restored = await openDevice(t, { seed: 9, logs: lost.home.eventLog });
  peer.log.revoke(lost.key.id);
  await enter(restored, 'e2', 'After');
  pair(restored, peer);
  await settle([restored, peer]);
  for (const device of [restored, peer]) {
    assert.equal((await journal(device)).length, 2);
    assert.deepEqual(
      device.log
        .members()
        .filter(({ revoked }) => revoked)
        .map(({ id }) => id),
      [lost.key.id],
    );
  }
});

test('a passphrase is one line, and a new one hides no character', () => {
  assert.equal(textToPassphrase('\n two  words \r\n\r\n', 'stdin'), ' two  words ');
  assert.throws(() => textToPassphrase(' \n', 'stdin'), /stdin is empty/);
  assert.throws(() => textToPassphrase('# mine\nsecret\n', 'stdin'), /more than one line/);
  assertCanBeRetyped('fem ord på rad');
  for (const hidden of ['a b ', ' a', 'a\u00a0b', 'a\0'])
    assert.throws(() => assertCanBeRetyped(hidden), /invisible/);
});

test('an export holds every table, keeps formulas inert, and goes on past a view that fails', async (t) => {
  const [device] = await openMesh(t, 1);
  const failing = { name: 'broken', sql: 'SELECT text::INTEGER AS number FROM canonical.journal' };
  await device.store.change((projection) =>
    projection.define({ ...schema, views: [...schema.views, failing] }),
  );
  await enter(device, 'e1', '=1+1');
  await put(device, [{ id: 's1', day: '@day', steps: -3, note: 'a,"b"\nc' }]);
  const folder = fs.mkdtempSync(join(device.home.staging, 'export-'));
  const listed = await device.query(`SELECT table_schema || '.' || table_name FROM information_schema.tables
    WHERE table_schema NOT IN ('internal', 'tombstones') AND table_name <> 'broken'`);
  for (const format of ['csv', 'parquet']) {
    const connection = await device.store.connect();
    const report = await exportTables(connection, { folder, format }).finally(() => connection.closeSync());
    assert.deepEqual(report.tables.map(({ table }) => table).toSorted(), listed.flat().toSorted());
    assert.equal(report.tables.find(({ table }) => table === 'metrics.journal').rows, 1);
    assert.partialDeepStrictEqual(report.failures, [{ table: 'metrics.broken' }]);
  }
  assert.match(fs.readFileSync(join(folder, 'metrics.journal.csv'), 'utf8'), /^manual,e1,'=1\+1,/m);
  assert.match(fs.readFileSync(join(folder, 'raw.watch_samples.csv'), 'utf8'), /'@day,-3,"a,""b""\nc"/);
  const path = join(folder, 'raw.watch_samples.parquet').replaceAll("'", "''");
  assert.deepEqual(
    await device.query(`FROM read_parquet('${path}')`),
    await device.query('FROM raw.watch_samples'),
  );
});
