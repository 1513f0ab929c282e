import assert from 'node:assert/strict';
import { test } from 'node:test';
import { traceRow } from '../../services/store/provenance.ts';
import { derive, enter, openMesh, put, settle } from './support.ts';

async function trace(device, table, key) {
  const connection = await device.store.connect();
  return traceRow(connection, { table, key }).finally(() => connection.closeSync());
}

/** What `trace` should say of the device's own latest event. */
function latestOf(device) {
  const { header } = device.log
    .read({})
    .filter((event) => event.header.device === device.key.id)
    .at(-1);
  const writtenAt = new Date(header.time / 1000).toISOString();
  return {
    log: header.log,
    seq: header.seq,
    device: device.key.id,
    writtenAt,
    transform: null,
    rawTables: [],
  };
}

test('a row leads to the event that last changed it, on every device', async (t) => {
  const [a, b] = await openMesh(t, 2);
  const sample = (id, day, steps) => ({ id, day, steps });
  const derived = { transform: 'watch/totals', rawTables: [{ table: 'raw.watch_samples', dateColumns: [] }] };
  await put(a, [sample('1', 'mon', 5), sample('2', 'tue', 6), sample('3', null, 7)]);
  await derive(a);
  const first = { ...latestOf(a), ...derived };
  await settle([a, b]);
  await put(b, [sample('2', 'tue', 8)]);
  const raw = latestOf(b);
  await derive(b);
  const second = { ...latestOf(b), ...derived };
  await settle([a, b]);

  for (const device of [a, b]) {
    const total = (day) => trace(device, 'canonical.totals', { day, source: 'watch' });
    assert.deepEqual([await total('mon'), await total(null), await total('tue')], [first, first, second]);
    assert.deepEqual(await trace(device, 'raw.watch_samples', { id: '2' }), raw);
  }

  await assert.rejects(
    trace(a, 'canonical.totals', { day: 'mon' }),
    /key of canonical.totals is source, day/,
  );
  await assert.rejects(trace(a, 'raw.watch_samples', { id: "' OR true --" }), { kind: 'not-found' });
  await assert.rejects(trace(a, 'raw.nothing', { id: '1' }), { kind: 'not-found' });
});

test('a row that survives an erasure still leads to its first event', async (t) => {
  const [device] = await openMesh(t, 1);
  await enter(device, 'other', 'text');
  const rows = ['kept', 'secret'].map((id) => ({ source: 'manual', id }));
  await device.write({ table: 'canonical.journal', mode: 'merge', from: { rows } });
  const written = latestOf(device);
  await device.store.forget({ source: 'manual', containing: 'secret' });
  assert.deepEqual(await trace(device, 'canonical.journal', rows[0]), written);
  await assert.rejects(trace(device, 'canonical.journal', rows[1]), { kind: 'not-found' });
});
