import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createLink } from '../../services/mesh/network/link.ts';
import { openSocket } from '../../services/mesh/network/socket.ts';
import { eventually } from '../support/stack.ts';
import { host, newKey } from './support.ts';

/** A link, and the bare Noise stream at its other end. */
async function openHalfLink(t) {
  const open = () => openSocket({ key: newKey(), confineTo: host, preferredPort: 0, log: { info() {} } });
  const sockets = [await open(), await open()];
  const endpoint = { host, port: sockets[1].port };
  const near = sockets[0].openStream(7, endpoint, 'responder');
  const far = sockets[1].openStream(7, { host, port: sockets[0].port }, 'initiator').noise;
  await near.noise.opened;
  const { promise: closed, resolve: onClose } = Promise.withResolvers();
  const link = createLink({ ...near, node: 'peer', path: 'local', endpoint, onSilence() {}, onClose });
  t.after(() => {
    link.close();
    far.destroy();
    return Promise.all(sockets.map((socket) => socket.close()));
  });
  return { link, far, closed };
}

const message = (type, bytes) => Buffer.concat([Buffer.of(type), Buffer.alloc(bytes)]);

test('an idle link sends a credit of 0 within each 25 s, and no more often than each 20', async (t) => {
  t.mock.timers.enable({ apis: ['setInterval'] });
  const { link, far } = await openHalfLink(t);
  const received = [];
  far.on('data', (data) => received.push(data.toString('hex')));
  t.mock.timers.tick(19_999);
  await link.send(Buffer.of(0xaa));
  t.mock.timers.tick(5001);
  await link.send(Buffer.of(0xbb));
  await eventually(() => received.includes('02bb'));
  assert.deepEqual(received, ['02aa', '0300000000', '02bb']);
});

const breaches = {
  'sends an unknown type': [message(9, 4)],
  'sends more than its credit': Array.from({ length: 200 }, () => message(2, 65_536)),
  'sends a frame without end': Array.from({ length: 1025 }, () => message(1, 65_536)),
};
for (const [breach, messages] of Object.entries(breaches))
  test(`a peer that ${breach} loses the link`, async (t) => {
    const { far, closed } = await openHalfLink(t);
    for (const one of messages) far.write(one);
    await closed;
  });
