import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createDebounced } from '../../services/transforms/debounced.ts';
import { derive, eventsOf, openMesh, pass, put, settle, totalling, totals } from './support.ts';

const morning = { id: 'am', day: 'mon', steps: 100 };
const evening = { id: 'pm', day: 'mon', steps: 20 };

test('the same file on two devices counts once, and halves of a day add up, also without the plugin', async (t) => {
  const [a, b, c] = await openMesh(t, 3);
  const both = { id: 'x', day: 'tue', steps: 7 };
  await put(a, [morning, both]);
  await put(b, [evening, both]);
  for (const device of [a, b]) await derive(device);
  await settle([a, b, c], [a, b]);
  for (const device of [a, b, c]) {
    assert.deepEqual(await totals(device), [
      ['mon', 120],
      ['tue', 7],
    ]);
  }
});

test('a stale result that arrives late is mended', async (t) => {
  const [a, b] = await openMesh(t, 2);
  await put(b, [evening]);
  await put(a, [morning]);
  await pass(b, a);
  await derive(a);
  await derive(b);
  await pass(b, a);
  assert.deepEqual(await totals(a), [['mon', 20]]);
  await derive(a);
  assert.deepEqual(await totals(a), [['mon', 120]]);
});

test('devices with different SQL do not fight, and only what comes from a peer is announced', async (t) => {
  const due = [0, 0];
  const [a, b] = await openMesh(t, 2, (index) => ({ parts: { onTransformsDue: () => due[index]++ } }));
  const doubled = {
    ...totalling,
    sql: 'SELECT day, 2 * sum(steps) AS steps, NULL AS notes FROM raw.watch_samples GROUP BY day',
  };
  due.fill(0);
  await put(a, [morning]);
  await derive(a);
  await pass(a, b);
  assert.deepEqual(due, [0, 1]);
  await derive(b, doubled);
  await pass(b, a);
  const events = eventsOf(a);
  await derive(a);
  await derive(b, doubled);
  assert.deepEqual([eventsOf(a), eventsOf(b)], [events, events]);
});

test('a revocation below what a member holds removes those rows and mends the totals', async (t) => {
  const [a, b, lost] = await openMesh(t, 3);
  await put(lost, [morning]);
  await settle([a, b, lost], [b]);
  await put(lost, [evening]);
  await pass(lost, b);
  await derive(b);
  assert.deepEqual(await totals(b), [['mon', 120]]);
  a.log.revoke(lost.key.id);
  await settle([a, b], [b]);
  for (const device of [a, b]) {
    assert.deepEqual(await device.query('SELECT id FROM raw.watch_samples'), [['am']]);
    assert.deepEqual(await totals(device), [['mon', 100]]);
  }
});

test('totals go when all of their raw rows came from a revoked device', async (t) => {
  const [a, b, lost] = await openMesh(t, 3);
  await put(lost, [morning]);
  await pass(lost, b);
  await derive(b);
  a.log.revoke(lost.key.id);
  await settle([a, b], [b]);
  assert.deepEqual([await totals(a), await totals(b)], [[], []]);
});

test('requests for a run are gathered, and those during a run cause one more', async (t) => {
  t.mock.timers.enable({ apis: ['setTimeout', 'Date'] });
  const runs = [];
  const work = () => runs[runs.push(Promise.withResolvers()) - 1].promise;
  const { request } = createDebounced(work, 300, assert.ifError);
  const requestFor = (ticks) => {
    for (let tick = 0; tick < ticks; tick++) {
      request();
      t.mock.timers.tick(200);
    }
  };
  requestFor(5);
  assert.equal(runs.length, 0);
  requestFor(20);
  assert.equal(runs.length, 1);
  for (const expected of [2, 2]) {
    runs.at(-1).resolve();
    await new Promise(setImmediate);
    t.mock.timers.tick(300);
    assert.equal(runs.length, expected);
  }
});
