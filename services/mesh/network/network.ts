/**
 * The mesh's UDP layer; docs/nat.md describes it. This file owns the addresses and the timer, socket.ts the
 * socket, and peer.ts each node's search and link.
 */
import { type Endpoint, nodeToDevice } from '../../../lib/contracts/ids.ts';
import { messageOf } from '../../../lib/errors.ts';
import { distinct, isUnicast, readOwnAddresses } from './addresses.ts';
import { createBeacon } from './beacon.ts';
import { classifyNat, mappedEndpoints } from './nat.ts';
import { createPeer, type Peer } from './peer.ts';
import { createProbeCodec, type Outgoing } from './probe.ts';
import { openSocket } from './socket.ts';
import { createStunClient, type StunResult } from './stun-client.ts';
import type { Link, Network, NetworkParts } from './types.ts';

const pollMs = 2000;
/** Multicast is not acknowledged, so a change is announced at this many polls. */
const announcements = 3;
/** A NAT may forget an idle mapping after 30 s, and with it the address that peers were given. */
const mappingKeepAliveMs = 22_000;

export async function openNetwork(parts: NetworkParts): Promise<Network> {
  const { key, instance, confineTo, log } = parts;
  const self = `${key.id}.${instance}`;
  const socket = await openSocket(parts);
  const codec = createProbeCodec({ key, instance, peers: () => parts.peers(), now: () => performance.now() });
  const stun = createStunClient({ send: socket.send, confineTo });
  const beacon = parts.discovers && !confineTo ? createBeacon(receiveBeacon, log) : null;
  const peerByNode = new Map<string, Peer>();
  const attemptByNode = new Map<string, Promise<Link | null>>();
  let addresses = readOwnAddresses(confineTo);
  let stunResults: StunResult[] = [];
  let stunRound = { started: 0, finished: 0, at: 0 };
  let announcementsDue = 0;
  let knownDevices = 1;
  let closed = false;

  const local = (): Endpoint[] => addresses.map(({ host }) => ({ host, port: socket.port }));
  const isPeer = (node: string): boolean => !closed && node !== self && parts.peers().has(nodeToDevice(node));
  const warn = (error: unknown): void => log.warn(`The network could not be checked: ${messageOf(error)}`);

  function send(node: string, probe: Outgoing, to: Endpoint): void {
    const datagram = codec.encode(nodeToDevice(node), probe);
    if (datagram) socket.send(datagram, to);
  }

  function peerOf(node: string): Peer {
    const peer =
      peerByNode.get(node) ??
      createPeer({
        node,
        leads: self < node,
        openStream: socket.openStream,
        send: (probe, to) => send(node, probe, to),
        ownAddresses: () => addresses,
        publicKey: () => parts.peers().get(nodeToDevice(node)),
        onLink: (link) => parts.onLink(link),
        onLost: () => summon(node),
      });
    peerByNode.set(node, peer);
    return peer;
  }

  function receiveProbe(datagram: Buffer, from: Endpoint): void {
    const probe = codec.decode(datagram);
    if (!probe || probe.kind === 'beacon') return;
    if (probe.kind !== 'ping') return peerOf(probe.node).receive(probe, from);
    // A ping may be a replay, so it changes nothing. The pong's own challenge probes its source back.
    const link = peerByNode.get(probe.node)?.linkId();
    send(probe.node, { kind: 'pong', echo: probe.challenge, link }, from);
  }

  function receiveBeacon(datagram: Buffer, host: string): void {
    const probe = closed ? null : codec.decode(datagram);
    if (probe?.kind !== 'beacon') return;
    const from = { host, port: probe.port };
    if (isUnicast(from)) peerOf(probe.node).receive(probe, from);
  }

  /** A device with no peer stays silent, and does not even join the group. */
  async function announce(devices = [...parts.peers().keys()]): Promise<void> {
    const hosts = parts.peers().size > 1 ? addresses.map(({ host }) => host) : [];
    await beacon?.announce(hosts, () =>
      devices.flatMap((device) => codec.encode(device, { kind: 'beacon', port: socket.port }) ?? []),
    );
  }

  /** Asks the node, by every indirect way, to probe this one. */
  function summon(node: string): void {
    parts.call(node);
    announce([nodeToDevice(node)]).catch(warn);
  }

  async function connect(node: string, { doubt = false } = {}): Promise<Link | null> {
    if (!isPeer(node)) return null;
    const peer = peerOf(node);
    if (doubt && peer.link()) return peer.search();
    const known = peer.link() ?? attemptByNode.get(node);
    if (known) return known;
    const attempt = peer.search().finally(() => attemptByNode.delete(node));
    attemptByNode.set(node, attempt);
    summon(node);
    return attempt;
  }

  async function askStun(): Promise<void> {
    const round = stunRound.started + 1;
    stunRound = { ...stunRound, started: round, at: performance.now() };
    const results = await stun.ask(parts.stunServers());
    if (round < stunRound.finished) return;
    stunRound = { ...stunRound, finished: round };
    stunResults = results;
  }

  function haveAddressesChanged(): boolean {
    const before = JSON.stringify(addresses);
    addresses = readOwnAddresses(confineTo);
    return JSON.stringify(addresses) !== before;
  }

  async function recoverFromMove(): Promise<void> {
    log.info(`This device's addresses are now ${addresses.map(({ host }) => host).join(', ')}`);
    announcementsDue = announcements;
    for (const peer of peerByNode.values()) if (peer.link()) peer.search().catch(warn);
    await Promise.all([announce(), askStun()]);
    parts.onMoved?.();
    // Only now is there a public address to be called back at. A link that fails later summons its own node.
    for (const [node, peer] of peerByNode) if (!peer.link()) connect(node).catch(warn);
  }

  async function poll(): Promise<void> {
    if (haveAddressesChanged()) return recoverFromMove();
    if (parts.peers().size > knownDevices) announcementsDue = announcements;
    knownDevices = parts.peers().size;
    if (announcementsDue > 0) {
      announcementsDue--;
      await announce();
    }
    const isMapped = mappedEndpoints(stunResults).length > 0 && nat().kind !== 'none';
    if (isMapped && performance.now() - stunRound.at >= mappingKeepAliveMs) await askStun();
  }

  async function refresh(): Promise<void> {
    if (closed) return;
    if (haveAddressesChanged()) return recoverFromMove();
    await Promise.all([askStun(), announce(), ...[...peerByNode.values()].map((peer) => peer.improve())]);
  }

  function nat(): ReturnType<typeof classifyNat> {
    return classifyNat(stunResults, local());
  }

  function dropStrangers(): void {
    for (const [node, peer] of peerByNode) {
      if (isPeer(node)) continue;
      peerByNode.delete(node);
      peer.close();
    }
  }

  socket.listen((datagram, from) => {
    if (!stun.receive(datagram, from)) receiveProbe(datagram, from);
  });
  const polling = setInterval(() => poll().catch(warn), pollMs).unref();

  return {
    port: socket.port,
    endpoints: () => ({
      local: local().slice(0, 8),
      public: distinct(mappedEndpoints(stunResults)).slice(0, 4),
    }),
    nat: () => nat().kind,
    learn(node, endpoints, { called = false } = {}) {
      // It may be told of a node before the statement that makes it a peer; until then nothing is sent.
      if (closed || node === self) return;
      peerOf(node).learn(endpoints);
      if (called && isPeer(node)) peerOf(node).search().catch(warn);
    },
    connect,
    refresh,
    dropStrangers,
    async diagnose() {
      await refresh();
      return nat();
    },
    async close() {
      closed = true;
      clearInterval(polling);
      dropStrangers();
      await Promise.all([socket.close(), beacon?.close()]);
    },
  };
}
