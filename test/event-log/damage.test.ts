import assert from 'node:assert/strict';
import { readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { deliver } from '../support/mesh.ts';
import { openLog, openLogs } from './support.ts';

const headersOf = (device, log) => join(device.home.eventLog, log, 'headers.log');
const payloadOf = (device, { log, seq }) => join(device.home.eventLog, log, 'payloads', `${seq}.parquet`);

function spoilHead(device, log) {
  const bytes = readFileSync(headersOf(device, log));
  bytes[bytes.length - 10] ^= 1;
  writeFileSync(headersOf(device, log), bytes);
}

test('a log cut at any byte of its last acknowledged event gets it back', async (t) => {
  const device = openLog(t, 0);
  const { log } = device.write('one', 'two');
  const whole = readFileSync(headersOf(device, log));
  for (let size = whole.indexOf('\n') + 1; size < whole.length; size++) {
    truncateSync(headersOf(device, log), size);
    assert.deepEqual(device.restart().words(), ['one', 'two'], `cut at ${size}`);
    assert.ok(readFileSync(headersOf(device, log)).equals(whole), `cut at ${size}`);
  }
  device.write('three');
  assert.equal((await device.log.verify()).events, 3);
});

test('any damage to the headers is mended from a peer, byte for byte', async (t) => {
  const [a, b] = openLogs(t, 2);
  a.write('one', 'two');
  a.write('three');
  const { log } = a.write('four', 'five');
  deliver(a, b);
  const whole = readFileSync(headersOf(b, log));
  const lineEnds = [...whole.keys()].filter((at) => whole[at] === 0x0a);
  const splice = fc.record({
    at: fc.oneof(fc.nat(whole.length - 1), fc.constantFrom(...lineEnds)),
    removed: fc.oneof(fc.nat(1), fc.nat(1_500)),
    added: fc.constantFrom('', '\n', '\0', '\n\n', '\0'.repeat(512)),
    isRestarted: fc.boolean(),
  });
  const mends = fc.asyncProperty(splice, async ({ at, removed, added, isRestarted }) => {
    // Lines added after the last record are a case of their own.
    fc.pre(at + removed < whole.length - 1 || (removed === 1 && added.length === 1));
    writeFileSync(headersOf(b, log), whole);
    b.restart();
    const spoilt = Buffer.concat([whole.subarray(0, at), Buffer.from(added), whole.subarray(at + removed)]);
    fc.pre(!spoilt.equals(whole));
    writeFileSync(headersOf(b, log), spoilt);
    if (isRestarted) b.restart();
    await assert.rejects(b.log.verify(), new RegExp(`event \\d of log ${log}`));
    deliver(a, b);
    await b.log.verify();
    assert.equal(readFileSync(headersOf(b, log), 'utf8'), whole.toString());
    assert.deepEqual([b.words(), b.log.status().damaged], [a.words(), {}]);
  });
  await fc.assert(mends, { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 80) });
});

test('damaged payloads are remembered over a restart, and later events that no peer has stay', async (t) => {
  const [a, b] = openLogs(t, 2);
  const [changed, missing] = [a.write('one'), a.write('two')];
  deliver(a, b);
  a.write('only here');
  const { generation } = a.log.status();
  writeFileSync(payloadOf(a, changed), 'eno');
  rmSync(payloadOf(a, missing));
  await assert.rejects(a.log.verify(), /does not match its hash.*mesh sync.*2 events are damaged/);
  assert.deepEqual(a.restart().log.status().damaged, { [changed.log]: [changed.seq, missing.seq] });
  assert.equal(a.log.status().generation, generation);
  deliver(b, a);
  await a.log.verify();
  assert.deepEqual(a.words(), ['one', 'only here', 'two']);
});

test("a damaged head, of another device's log or its own, holds up no write", async (t) => {
  const [a, b] = openLogs(t, 2);
  const heads = [a.write('from a'), b.write('from b')];
  deliver(a, b);
  deliver(b, a);
  for (const { log } of heads) spoilHead(a, log);
  assert.notEqual(a.write('next').log, heads[0].log);
  deliver(b, a);
  deliver(a, b);
  await a.log.verify();
  for (const device of [a, b]) assert.deepEqual(device.words(), ['from a', 'from b', 'next']);
});

test("a cut in another device's log stops only a rebuild", (t) => {
  const [a, b] = openLogs(t, 2);
  const { log } = b.write('from b');
  deliver(b, a);
  const applied = a.log.status().cursors;
  truncateSync(headersOf(a, log), readFileSync(headersOf(a, log)).length - 20);
  assert.deepEqual(a.restart().log.read(applied), []);
  assert.throws(() => a.log.read(applied, true), /lost event/);
  deliver(b, a);
  assert.deepEqual(a.log.read(applied, true), []);
});
