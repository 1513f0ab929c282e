/**
 * Prints the figures of docs/mesh.md, from two real stacks on loopback.
 *
 * Latency runs from before the HTTP request that writes one row until a query at the peer returns it.
 * The idle cost is all UDP payload in both directions over three cycles, keep-alives and acknowledgements included.
 */
import { setTimeout as sleep } from 'node:timers/promises';
import { tableFromIPC } from 'apache-arrow';
import { startStack } from '../test/support/stack.ts';

const changes = 40;
const cycles = 3;

async function request(stack, method, path, body) {
  const headers = { authorization: `Bearer ${stack.token}`, 'content-type': 'application/json' };
  const response = await fetch(stack.url + path, { method, headers, body: JSON.stringify(body) });
  if (!response.ok) throw new Error(`${path}: ${await response.text()}`);
  return response;
}

async function timeChange(from, to, value) {
  const start = performance.now();
  await request(from, 'PUT', '/api/daily/2026-01-01/steps', { value });
  const sql = `FROM metrics.daily WHERE value = ${value}`;
  while (performance.now() - start < 10_000) {
    const answer = await request(to, 'POST', '/api/query', { sql });
    if (tableFromIPC(await answer.bytes()).numRows === 1) return performance.now() - start;
    await sleep(10);
  }
  throw new Error('The change did not arrive.');
}

async function bytesSoFar(stack) {
  const [peer] = JSON.parse(await stack.succeed('mesh', 'status', '--json')).peers;
  if (peer.path !== 'local' || peer.behind !== 0)
    throw new Error('The peer is not connected and up to date.');
  return peer.bytesSent + peer.bytesReceived;
}

const stacks = [await startStack()];
try {
  stacks.push(await startStack());
  const [a, b] = stacks;
  await b.succeed('device', 'join', (await a.succeed('device', 'invite')).trim());
  await b.succeed('mesh', 'sync');

  const times = [];
  for (let value = 1; value <= changes; value++) times.push(Math.round(await timeChange(a, b, value)));
  times.sort((x, y) => x - y);
  console.log(
    `One row, until a peer can query it: median ${times[changes / 2]} ms, slowest ${times.at(-1)} ms`,
  );

  await b.succeed('mesh', 'sync');
  const before = await bytesSoFar(a);
  await sleep(cycles * 60_000);
  console.log(
    `A peer that is up to date: ${Math.round(((await bytesSoFar(a)) - before) / cycles)} bytes a cycle`,
  );
} finally {
  await Promise.all(stacks.map((stack) => stack.stop()));
}
