/** Prints the figures of docs/coordinator.md: one pair of devices and a coordinator, all on loopback. */
import { randomBytes } from 'node:crypto';
import { subscribe } from 'node:diagnostics_channel';
import { startCoordinator } from '../test/support/coordinator.ts';
import { createPair } from '../test/coordinator/support.ts';

const sockets = [];
subscribe('net.client.socket', ({ socket }) => sockets.push(socket));
const wireBytes = () => sockets.reduce((sum, socket) => sum + socket.bytesRead + socket.bytesWritten, 0);

async function bytesOf(work) {
  const before = wireBytes();
  await work();
  return wireBytes() - before;
}

async function msOf(work) {
  const start = performance.now();
  await work();
  return Math.round(performance.now() - start);
}

const cleanUps = [];
const scope = { after: (cleanUp) => cleanUps.unshift(cleanUp) };
try {
  const [a, b] = await createPair(scope, (await startCoordinator(scope)).url);
  const address = { host: '192.0.2.100', port: 40_000 };
  const endpoints = { local: [address], public: [address] };
  const announce = (node, peer) =>
    node.announce({ allowed: [peer.key.id], endpoints, nat: 'endpoint-independent' });
  await announce(b, a);
  const announceBytes = await bytesOf(() => announce(a, b));
  const pollBytes = await bytesOf(() => a.receive({ after: Date.now() * 1000, waitMs: 1_000 }));

  const letter = randomBytes(512 * 1024);
  const send32MiBMs = await msOf(async () => {
    for (let sent = 0; sent < 64; sent++) await a.send(b.node, letter);
  });
  const collect32MiBMs = await msOf(async () => {
    for (let page; (page = await b.mail()).length > 0;) await b.acknowledge(page.map(({ id }) => id));
  });
  console.log({ announceBytes, pollBytes, send32MiBMs, collect32MiBMs });
} finally {
  for (const cleanUp of cleanUps) await cleanUp();
}
