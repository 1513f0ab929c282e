import assert from 'node:assert/strict';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { test } from 'node:test';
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

test('connections that never stop do not hold work back for good', async (t) => {
  const arrivals = followArrivals();
  let turn;
  let count = 0;
  (function arrive() {
    count++;
    arrivals.noteConnection();
    turn = setImmediate(arrive);
  })();
  t.after(() => clearImmediate(turn));
  await arrivals.taken();
  assert.ok(count > 1);
});
