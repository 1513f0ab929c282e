import assert from 'node:assert/strict';
import { cpSync, existsSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { z } from 'zod';
import { eventHeader } from '../../lib/contracts/event-log.ts';
import { openEventLog } from '../../services/event-log/event-log.ts';
import { createDiskStorage } from '../../services/event-log/log-files.ts';
import { ownLogOf } from '../../services/event-log/own-log.ts';
import { openDevice } from '../support/device.ts';
import { deliver, pair, stage } from '../support/mesh.ts';
import { openLog, openLogs } from './support.ts';

const parcelOf = (from, { log, seq }, to) => stage(from.log.export({ log, after: seq - 1, limit: 200 }), to);
const payloadOf = ({ home }, { log, seq }) => join(home.eventLog, log, 'payloads', `${seq}.parquet`);
const show = ({ owner, line }, log, to) =>
  to.log.accept({ owner, log, events: [{ line, payloadFile: null }] });

/** As a snapshot of a whole machine: nothing tells the copy that it is one. */
function snapshot(t, original) {
  const copy = openLog(t, 0, { logs: original.home.eventLog });
  return copy.restart({ ...ownLogOf(copy.home), recall: ownLogOf(original.home).recall });
}

for (const [name, kept, rival] of [
  ['as long', ['x'], ['y']],
  ['shorter', ['x1', 'x2'], ['y']],
  ['longer', ['x'], ['y1', 'y2']],
]) {
  test(`a fork is found on both sides when the other branch is ${name}, and stops only that log`, async (t) => {
    const [writer, peer, third] = openLogs(t, 3);
    const copy = snapshot(t, writer);
    const [{ log }] = kept.map((word) => writer.write(word));
    for (const word of rival) copy.write(word);
    deliver(writer, peer);

    const [finder, other] = rival.length > kept.length ? [copy, peer] : [peer, copy];
    const [record] = finder.log.compare(other.log.holdings().heads);
    show(show(record, log, other).witness, log, finder);
    for (const device of [peer, copy]) {
      const forks = device.restart().log.forks();
      assert.deepEqual(forks, [{ log, device: writer.id, seq: 3 }]);
      await device.log.verify();
    }

    writer.write('stopped');
    third.write('third');
    for (const from of [writer, third]) deliver(from, peer);
    assert.deepEqual(peer.words(), ['third', ...kept]);
  });
}

test('events that do not follow prove a fork, and its writer goes on in a new log', (t) => {
  const [writer, peer] = openLogs(t, 2);
  const copy = snapshot(t, writer);
  const { log } = copy.write('copy');
  deliver(copy, peer);
  writer.write('one');
  writer.write('two');
  show(deliver(writer, peer)[0].witness, log, writer);
  assert.notEqual(writer.restart().write('after').log, log);
  deliver(writer, peer);
  assert.deepEqual(peer.words(), ['after', 'copy']);
});

test('a home restored in place starts a new log, and gets back what it had lost', (t) => {
  const [device, peer] = openLogs(t, 2);
  const { log } = device.write('before');
  const backup = join(peer.home.staging, 'backup');
  cpSync(device.home.root, backup, { recursive: true, preserveTimestamps: true });
  assert.equal(device.restart().write('lost').log, log);
  deliver(device, peer);

  cpSync(backup, device.home.root, { recursive: true, preserveTimestamps: true });
  assert.notEqual(device.restart().write('restored').log, log);
  deliver(device, peer);
  deliver(peer, device);
  for (const one of [device, peer]) {
    assert.deepEqual([one.words(), one.log.forks()], [['before', 'lost', 'restored'], []]);
  }
});

test('a log folder put into a new home travels after pairing', (t) => {
  const old = openLog(t, 0);
  old.write('old');
  const [heir, peer] = [openLog(t, 1, { logs: old.home.eventLog }), openLog(t, 2)];
  heir.write('new');
  pair(heir, peer);
  deliver(heir, peer);
  assert.deepEqual(peer.words(), ['new', 'old']);
});

test("a stranger's, a tampered and a payload-less event are refused, and leave nothing", async (t) => {
  const [writer, peer] = openLogs(t, 2);
  const stranger = openLog(t, 2);
  stranger.log.admit(peer.log.members()[0]);
  const foreign = parcelOf(stranger, { ...stranger.write('foreign'), seq: 1 }, peer);
  const place = writer.write('true');
  const altered = (alter) => {
    const parcel = parcelOf(writer, place, peer);
    return { ...parcel, events: [{ ...parcel.events[0], ...alter(parcel.events[0]) }] };
  };
  const before = peer.log.holdings();

  assert.equal(peer.log.acceptStatements(stranger.log.statements()), false);
  for (const [parcel, reason] of [
    [foreign, /not a member/],
    [{ ...foreign, owner: writer.key.publicKey }, /signature/],
    [{ ...altered(() => ({})), owner: peer.key.publicKey }, /another key/],
    [{ ...altered(() => ({})), log: 'f'.repeat(32) }, /does not follow/],
    [altered(({ line }) => ({ line: line.replace('"rows":1', '"rows":2') })), /signature/],
    [altered(({ payloadFile }) => writeFileSync(payloadFile, 'false')), /does not match its hash/],
    [altered(() => ({ payloadFile: null })), /payload is missing/],
  ]) {
    assert.match(peer.log.accept(parcel).refusal, reason);
  }
  assert.deepEqual(peer.restart().log.holdings(), before);
  assert.equal(existsSync(payloadOf(peer, place)), false);
  deliver(writer, peer);
  assert.deepEqual(peer.words(), ['true']);
});

test('a write of several events counts only once it is whole, and resumes after a restart', (t) => {
  const [writer, peer] = openLogs(t, 2);
  const { log, seq } = writer.write('a', 'b', 'c');
  peer.log.accept(stage(writer.log.export({ log, after: seq - 3, limit: 2 }), peer));
  assert.deepEqual([peer.restart().words(), peer.log.holdings().partial], [[], { [log]: seq - 1 }]);
  assert.equal(deliver(writer, peer)[0].stored, 1);
  assert.deepEqual(peer.words(), ['a', 'b', 'c']);
});

test('a payload erased for good is never fetched again, and only such a one may be absent', async (t) => {
  const [eraser, away, late] = openLogs(t, 3);
  const [place, kept] = [away.write('secret'), away.write('kept')];
  deliver(away, eraser);
  eraser.log.append([], { [place.log]: [place.seq] });
  deliver(eraser, late);
  for (const device of [eraser, late]) {
    assert.deepEqual(device.restart().log.holdings().wanted, {});
    assert.equal(device.log.accept(parcelOf(away, place, device)).stored, 0);
  }
  deliver(late, away);
  for (const device of [eraser, away, late]) {
    assert.deepEqual([device.words(), existsSync(payloadOf(device, place))], [['kept'], false]);
    await device.log.verify();
  }
  rmSync(payloadOf(late, kept));
  await assert.rejects(late.log.verify(), /payload is missing/);
});

test('a payload erased by a void erasure is fetched again', async (t) => {
  const [owner, misled, lost] = openLogs(t, 3);
  const place = owner.write('precious');
  for (const to of [misled, lost]) deliver(owner, to);
  owner.log.revoke(lost.id);
  lost.log.append([], { [place.log]: [place.seq] });
  deliver(lost, misled);
  deliver(misled, owner);
  assert.deepEqual([owner.words(), misled.words()], [['precious'], []]);

  misled.log.acceptStatements(owner.log.statements());
  assert.deepEqual(misled.restart().log.holdings().wanted, { [place.log]: [place.seq] });
  const { generation } = misled.log.status();
  deliver(owner, misled);
  assert.deepEqual([misled.words(), misled.log.holdings().wanted], [['precious'], {}]);
  assert.notEqual(misled.log.status().generation, generation);
  await misled.log.verify();
});

for (const [what, understood] of [
  ['format', eventHeader.extend({ format: z.literal(2) })],
  ['table', eventHeader.extend({ table: z.string().regex(/^config\./) })],
]) {
  test(`an event of an unknown ${what} is kept, passed on, and applied after the upgrade`, async (t) => {
    const [writer, older, far] = [
      await openDevice(t, { seed: 1 }),
      await openDevice(t, { seed: 2, understood }),
      await openDevice(t, { seed: 3 }),
    ];
    for (const other of [writer, far]) pair(older, other);
    const shape = { key: ['k'], columns: { k: 'text' } };
    await writer.write({ table: 'raw.novel', shape, mode: 'merge', from: { rows: [{ k: 'new' }] } });
    deliver(writer, older);
    const { waiting } = await older.store.catchUp();
    assert.deepEqual(waiting, [{ reason: 'written by a newer release of shenas', events: 1 }]);
    await assert.rejects(older.query('FROM raw.novel'), /does not exist/);

    deliver(older, far);
    // The upgrade: the same home and database, under a log that understands the event.
    const { home, key } = older;
    const storage = createDiskStorage(home.eventLog);
    Object.assign(older.log, openEventLog({ storage, key, ownLog: ownLogOf(home), nowMs: Date.now }));
    for (const device of [far, older]) {
      assert.deepEqual((await device.store.catchUp()).waiting, []);
      assert.deepEqual(await device.query('SELECT k FROM raw.novel'), [['new']]);
    }
  });
}
