import { randomBytes } from 'node:crypto';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { createDeviceKey } from '../../lib/device-key.ts';
import { openNetwork } from '../../services/mesh/network/network.ts';

export const host = '127.0.0.1';
export const newKey = () => createDeviceKey(randomBytes(32));
export const keysToPeers = (...keys) => new Map(keys.map((key) => [key.id, key.publicKey]));
const at = (port) => ({ local: [{ host, port }], public: [] });

/** A network on loopback that answers `knows`, and keeps every link that it is given. */
export async function startNode(t, key, knows, { instance = '00000001', ...parts } = {}) {
  const peers = keysToPeers(key, ...knows);
  const links = [];
  const calls = [];
  const network = await openNetwork({
    key,
    instance,
    confineTo: host,
    preferredPort: 0,
    discovers: false,
    peers: () => peers,
    stunServers: () => [],
    call: (node) => calls.push(node),
    onLink: (link) => links.push(link),
    log: { info() {}, warn: (message) => t.assert.fail(message) },
    ...parts,
  });
  t.after(() => network.close());
  return { key, node: `${key.id}.${instance}`, network, peers, links, calls };
}

/** The first has the smaller id, and so leads. */
export const orderedKeys = () => [newKey(), newKey()].toSorted((a, b) => (a.id < b.id ? -1 : 1));

export async function startPair(t) {
  const [first, second] = orderedKeys();
  return [await startNode(t, first, [second]), await startNode(t, second, [first])];
}

export function dial(from, to, port = to.network.port) {
  from.network.learn(to.node, at(port));
  return from.network.connect(to.node);
}

export async function nextFrame(link) {
  return (await link.frames[Symbol.asyncIterator]().next()).value;
}

/** A plain UDP socket that keeps what it receives. */
export async function openUdp(t, address = host) {
  const socket = createSocket('udp4');
  const received = [];
  socket.on('message', (datagram) => received.push(datagram));
  await once(socket.bind(0, address), 'listening');
  t.after(() => socket.close());
  return { socket, received, port: socket.address().port };
}

/** Stands between a caller and `wire.target`, and loses everything while `wire.cut`. */
export async function openWire(t, target) {
  const { socket, port } = await openUdp(t);
  const wire = { port, target, cut: false };
  let caller;
  socket.on('message', (datagram, from) => {
    if (wire.cut) return;
    if (from.port !== wire.target) caller = from.port;
    if (caller) socket.send(datagram, from.port === wire.target ? caller : wire.target, host);
  });
  return wire;
}
