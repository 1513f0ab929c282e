import assert from 'node:assert/strict';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'node:test';
import { createHome, homeAt } from '../../lib/home.ts';
import { createDeviceKey } from '../../lib/device-key.ts';
import { openEventLog } from '../../services/event-log/event-log.ts';
import { createDiskStorage } from '../../services/event-log/log-files.ts';
import { ownLogOf } from '../../services/event-log/own-log.ts';

const ownLogId = 'a'.repeat(32);
const key = createDeviceKey(Buffer.alloc(32, 1));
const change = { table: 'raw.t', shape: { key: ['k'], columns: { k: 'text' } }, run: 'r', rows: 1, seen: {} };

function setUp(t, nowMs = () => 1_000) {
  const folder = fs.mkdtempSync(join(tmpdir(), 'shenas-log-'));
  t.after(() => fs.rmSync(folder, { recursive: true }));
  const ids = [ownLogId, 'b'.repeat(32)];
  const ownLog = {
    last: null,
    recall: () => ownLog.last,
    remember: (last) => (ownLog.last = last),
    newId: () => ids.shift(),
  };
  return {
    folder,
    ownLog,
    headers: join(folder, ownLogId, 'headers.log'),
    open: (parts) => openEventLog({ storage: createDiskStorage(folder), key, ownLog, nowMs, ...parts }),
    drafts: (...payloads) =>
      payloads.map((payload) => {
        fs.writeFileSync(join(folder, payload), payload);
        return { change, stagedFile: join(folder, payload) };
      }),
  };
}

test('events are read back after reopening, from any cursor', async (t) => {
  const { open, drafts } = setUp(t);
  open().append(drafts('one', 'two'));
  open().append(drafts('three'));
  const payloads = open()
    .read({ [ownLogId]: 1 })
    .map(({ payloadFile }) => fs.readFileSync(payloadFile, 'utf8'));
  assert.deepEqual(payloads, ['two', 'three']);
  assert.deepEqual(await open().verify(), { logs: 1, events: 3 });
});

test('a change to any byte of a header names that event', async (t) => {
  const { open, drafts, headers } = setUp(t);
  open().append(drafts('one', 'two'));
  const original = fs.readFileSync(headers);
  const firstEnd = original.indexOf('\n');
  for (let at = 0; at < original.length; at++) {
    const changed = Buffer.from(original);
    changed[at] ^= 0x20;
    fs.writeFileSync(headers, changed);
    await assert.rejects(
      open().verify(),
      new RegExp(`event ${at <= firstEnd ? 1 : 2} of log ${ownLogId}`),
      `byte ${at}`,
    );
  }
});

test('a changed or missing payload, or a changed key, names the event', async (t) => {
  const { open, drafts, folder } = setUp(t);
  open().append(drafts('one', 'two'));
  const payload = join(folder, ownLogId, 'payloads', '2.parquet');
  fs.writeFileSync(payload, 'twp');
  await assert.rejects(open().verify(), /event 2 .* does not match its hash/);
  fs.rmSync(payload);
  await assert.rejects(open().verify(), /event 2 .* missing/);
  fs.appendFileSync(join(folder, ownLogId, 'owner.json'), ' ');
  await assert.rejects(open().verify(), /event 1 .* owner\.json/);
  fs.rmSync(join(folder, ownLogId, 'owner.json'));
  await assert.rejects(open().verify(), /event 1 .* owner\.json/);
});

test('a crash at any byte of an append loses that batch whole, and the log goes on', async (t) => {
  const { open, drafts, headers, ownLog } = setUp(t);
  open().append(drafts('one'));
  const acknowledged = fs.statSync(headers).size;
  const beforeCrash = ownLog.last;
  open().append(drafts('two', 'three'));
  ownLog.last = beforeCrash;
  const whole = fs.readFileSync(headers);
  for (let size = acknowledged; size < whole.length; size++) {
    fs.writeFileSync(headers, whole.subarray(0, size));
    assert.equal(open().status().events, 1, `cut at ${size}`);
  }
  open().append(drafts('four'));
  assert.deepEqual(await open().verify(), { logs: 1, events: 2 });
});

test('a log that is shorter than a reader has seen is reported', (t) => {
  const { open, drafts } = setUp(t);
  open().append(drafts('one'));
  assert.throws(() => open().read({ [ownLogId]: 2 }), /lost event 2/);
});

test('logical time rises while the clock stalls and runs backwards', (t) => {
  const clock = [5_000, 5_000, 1_000, 9_000];
  const { open, drafts } = setUp(t, () => clock.shift());
  for (const payload of ['a', 'b', 'c', 'd']) open().append(drafts(payload));
  assert.deepEqual(
    open()
      .read({})
      .map(({ header }) => header.time),
    [5_000_000, 5_000_001, 5_000_002, 9_000_000],
  );
});

test('a moved home keeps its log, and a copied one starts another', (t) => {
  const { folder } = setUp(t);
  const home = homeAt(join(folder, 'home'));
  createHome(home);
  const last = { log: ownLogId, seq: 1, device: key.id };
  ownLogOf(home).remember(last);
  fs.cpSync(home.root, join(folder, 'copy'), { recursive: true });
  fs.renameSync(home.root, join(folder, 'moved'));
  assert.deepEqual(ownLogOf(homeAt(join(folder, 'moved'))).recall(), last);
  assert.equal(ownLogOf(homeAt(join(folder, 'copy'))).recall(), null);
});

test('a new device key starts a new log and leaves the old one whole', async (t) => {
  const { open, drafts } = setUp(t);
  open().append(drafts('one'));
  open({ key: createDeviceKey(Buffer.alloc(32, 2)) }).append(drafts('two'));
  assert.deepEqual(await open().verify(), { logs: 2, events: 2 });
});

test('a log cut back to an earlier event fails verification, and is never extended', async (t) => {
  const { open, drafts, headers } = setUp(t);
  open().append(drafts('one'));
  const backup = fs.readFileSync(headers);
  open().append(drafts('two'));
  fs.writeFileSync(headers, backup);
  await assert.rejects(open().verify(), /lost event 2/);
  open().append(drafts('three'));
  assert.deepEqual(fs.readFileSync(headers), backup);
});
