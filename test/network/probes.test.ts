import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { pathTo } from '../../services/mesh/network/addresses.ts';
import { createProbeCodec } from '../../services/mesh/network/probe.ts';
import { openSocket } from '../../services/mesh/network/socket.ts';
import { eventually } from '../support/stack.ts';
import { host, keysToPeers, newKey, openUdp, orderedKeys, startNode } from './support.ts';

const [one, other] = orderedKeys();
const codecOf = (key, knows, now = () => 0) =>
  createProbeCodec({ key, instance: '00000001', peers: () => keysToPeers(key, ...knows), now });

test('a probe has its version in the clear, and no id or key', () => {
  const probe = codecOf(one, [other]).encode(other.id, { kind: 'beacon', port: 1234 });
  assert.deepEqual([probe[0], probe[1], probe.length], [0x73, 1, 77]);
  for (const name of [one.id, other.id, one.publicKey, other.publicKey])
    assert.ok(!probe.includes(Buffer.from(name.slice(0, 12), 'hex')));
  const { kind, node, port } = codecOf(other, [one]).decode(probe);
  assert.deepEqual([kind, node, port], ['beacon', `${one.id}.00000001`, 1234]);
});

test('a pong counts once, soon, from the device that was asked, in the process that asked', () => {
  const third = newKey();
  let now = 0;
  const asker = codecOf(one, [other, third], () => now);
  const answerer = codecOf(other, [one], () => 86_400_000);
  const challenge = () => answerer.decode(asker.encode(other.id, { kind: 'ping' })).challenge;
  const pong = (echo, codec = answerer) => codec.encode(one.id, { kind: 'pong', echo });

  const echo = challenge();
  assert.equal(asker.decode(pong(echo, codecOf(third, [one]))), null);
  assert.equal(codecOf(one, [other]).decode(pong(echo)), null);
  assert.equal(asker.decode(pong(echo)).kind, 'pong');
  assert.equal(asker.decode(pong(echo)), null);
  const late = pong(challenge());
  now += 10_001;
  assert.equal(asker.decode(late), null);
});

test('a probe that is altered or sent back to its maker is refused', () => {
  const [maker, reader] = [codecOf(one, [other]), codecOf(other, [one])];
  const altered = fc.property(fc.nat(76), fc.integer({ min: 1, max: 255 }), (index, bits) => {
    const probe = maker.encode(other.id, { kind: 'ping' });
    probe[index] ^= bits;
    return reader.decode(probe) === null;
  });
  fc.assert(altered, { seed: 3, numRuns: 300 });
  for (const to of [one, other]) assert.equal(maker.decode(maker.encode(to.id, { kind: 'ping' })), null);
});

test('strangers, revoked devices, replays and noise get silence', async (t) => {
  const revoked = newKey();
  const { network, peers } = await startNode(t, one, [other, revoked]);
  const { socket, received } = await openUdp(t);
  const send = (datagram) => socket.send(datagram, network.port, host);
  const ping = (codec) => codec.encode(one.id, { kind: 'ping' });
  const member = codecOf(other, [one]);
  const first = ping(member);
  send(first);
  send(ping(codecOf(revoked, [one])));
  await eventually(() => received.length === 2);
  peers.delete(revoked.id);

  const noise = fc.sample(fc.uint8Array({ maxLength: 100, size: 'max' }), { seed: 3, numRuns: 50 });
  [first, ping(codecOf(newKey(), [one])), ping(codecOf(revoked, [one])), ...noise].forEach(send);
  // Datagrams are answered in order, so this one's answer is the last.
  send(ping(member));
  await eventually(() => received.length > 2 && member.decode(received.at(-1)));
  assert.equal(received.length, 3);
});

test("a stream with another key than the probes' is no link", async (t) => {
  const { network, links } = await startNode(t, one, [other]);
  const codec = codecOf(other, [one]);
  const socket = await openSocket({ key: newKey(), confineTo: host, preferredPort: 0, log: { info() {} } });
  t.after(() => socket.close());
  const refused = Promise.withResolvers();
  socket.listen((datagram, from) => {
    const probe = codec.decode(datagram);
    if (probe?.kind === 'pong')
      socket.send(codec.encode(one.id, { kind: 'pong', echo: probe.challenge }), from);
    if (probe?.kind === 'offer')
      socket.openStream(probe.link, from, 'initiator').noise.on('close', refused.resolve);
  });
  socket.send(codec.encode(one.id, { kind: 'ping' }), { host, port: network.port });
  await refused.promise;
  assert.deepEqual(links, []);
});

test('a path is local on an own network, or at a private address of the peer', () => {
  const own = [{ host: '192.168.1.2', netmask: '255.255.255.0' }];
  const endpoints = (...hosts) => hosts.map((host) => ({ host, port: 1 }));
  const announced = { local: endpoints('10.1.0.2', '198.18.1.2'), public: endpoints('198.18.1.2') };
  const tried = endpoints('127.0.0.1', '192.168.1.200', '10.1.0.2', '198.18.1.2', '192.168.2.2');
  for (const known of [announced, { ...announced, public: [] }])
    assert.deepEqual(
      tried.map((endpoint) => pathTo(endpoint, own, known)),
      ['local', 'local', 'local', 'punched', 'punched'],
    );
});
