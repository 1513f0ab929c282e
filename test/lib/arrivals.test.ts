import assert from 'node:assert/strict';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { test } from 'node:test';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { followArrivals } from '../../lib/arrivals.ts';

test('work waits for a crowd of connections to be taken, and for nothing when none arrives', async (t) => {
  t.mock.method(performance, 'now', () => 0);
  const arrivals = followArrivals();
  assert.equal(arrivals.taken(), undefined);
  const taken = [];
  const server = createServer((socket) => taken.push(socket)).on('connection', arrivals.noteConnection);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const crowd = Array.from({ length: 50 }, () => connect(server.address().port, '127.0.0.1'));
  t.after(() => {
    for (const socket of [...crowd, ...taken]) socket.destroy();
    server.close();
  });
  await once(server, 'connection');
  await arrivals.taken();
  assert.deepEqual([taken.length, arrivals.taken()], [50, undefined]);
});

test('a steady stream of connections holds work back once, and then hardly ever', async (t) => {
  let now = 0;
  t.mock.method(performance, 'now', () => now);
  const arrivals = followArrivals();
  const held = [];
  for (; now < 10_000; now += 10) {
    arrivals.noteConnection();
    held.push(arrivals.taken() !== undefined);
    await nextTurn();
  }
  assert.ok(held.slice(0, 50).every(Boolean));
  assert.ok(held.slice(60).filter(Boolean).length < 20);
});
