/**
 * The search for a path to one node, and its one link.
 *
 * Either side may probe, but only the leader, the node with the smaller id, offers links, and one at a time:
 * so two nodes that dial at once end with the same link. The leader offers when a pong shows a working path and
 * there is no link, or the other side has lost it, or the path is better. The follower answers the leader's pongs
 * to give it that proof, and takes every offer.
 */
import { randomInt } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Endpoint, Endpoints } from '../../../lib/contracts/ids.ts';
import { distinct, type OwnAddress, pathTo, sameEndpoint } from './addresses.ts';
import { createLink } from './link.ts';
import type { Outgoing, Probe } from './probe.ts';
import type { MeshSocket, Stream } from './socket.ts';
import type { Link } from './types.ts';

export interface Peer {
  link(): Link | null;
  /** For the `link` field of a pong. */
  linkId(): number;
  learn(endpoints: Endpoints): void;
  /** Probes until there is a link that has just answered. One that does not answer is closed. */
  search(): Promise<Link | null>;
  /** Tries the local candidates, if the link is a punched one. */
  improve(): Promise<void>;
  receive(probe: Probe, from: Endpoint): void;
  close(): void;
}

interface PeerParts {
  node: string;
  leads: boolean;
  openStream: MeshSocket['openStream'];
  send(probe: Outgoing, to: Endpoint): void;
  ownAddresses(): OwnAddress[];
  /** Undefined once the device is no peer. */
  publicKey(): string | undefined;
  onLink(link: Link): void;
  /** The link was closed for not answering. */
  onLost(): void;
}

const probeEveryMs = 200;
const searchMs = 3000;
/** Longer than a search, so that a busy peer or a short outage costs no link. */
const doubtMs = 5000;
const handshakeMs = 8000;
const improveTries = 2;
const recentMs = 1000;
const heardKept = 4;

export function createPeer(parts: PeerParts): Peer {
  const { node, leads, send } = parts;
  let announced: Endpoints = { local: [], public: [] };
  /** Where its probes came from, the latest first. Behind a symmetric NAT these are the only way in. */
  let heard: Endpoint[] = [];
  let current: { id: number; link: Link; openedAt: number; answeredAt: number } | null = null;
  let opening: { stream: Stream; session: string } | null = null;
  let searching: Promise<Link | null> | null = null;
  let searchedFrom = 0;
  let change = Promise.withResolvers<void>();
  let closed = false;

  const pathOf = (endpoint: Endpoint): Link['path'] => pathTo(endpoint, parts.ownAddresses(), announced);
  const candidates = (): Endpoint[] => distinct([...announced.local, ...heard, ...announced.public]);
  const ping = (to: Endpoint): void => send({ kind: 'ping' }, to);

  function signalChange(): void {
    change.resolve();
    change = Promise.withResolvers();
  }

  /** Asking again prolongs the search under way, so that both sides of a punch probe for long enough. */
  function search(): Promise<Link | null> {
    searchedFrom = performance.now();
    searching ??= probeUntilLinked().finally(() => (searching = null));
    return searching;
  }

  async function probeUntilLinked(): Promise<Link | null> {
    const startedAt = performance.now();
    const doubted = current;
    // Rounds are counted, not timed: a process that was suspended has not been ignored.
    for (let round = 0; !closed; round++) {
      if (current && current.answeredAt >= startedAt) {
        if (current !== doubted) void improve();
        return current.link;
      }
      if (current && round * probeEveryMs >= doubtMs) {
        current.link.close();
        searchedFrom = performance.now();
        parts.onLost();
      }
      const now = performance.now();
      const isOver = now - searchedFrom >= searchMs || now - startedAt >= doubtMs + 2 * searchMs;
      if (isOver && !current && (!opening || now - searchedFrom >= handshakeMs)) break;
      const inUse = current ? [current.link.endpoint] : [];
      distinct(current && round === 0 ? inUse : [...inUse, ...candidates()]).forEach(ping);
      await Promise.race([change.promise, sleep(probeEveryMs, undefined, { ref: false })]);
    }
    return null;
  }

  async function improve(): Promise<void> {
    for (let tries = 0; tries < improveTries && current?.link.path === 'punched'; tries++) {
      const better = candidates().filter((endpoint) => pathOf(endpoint) === 'local');
      if (better.length === 0) return;
      better.forEach(ping);
      await sleep(probeEveryMs, undefined, { ref: false });
    }
  }

  function receivePong(pong: Probe, from: Endpoint): void {
    // A pong that was asked for before the link opened says nothing about that link.
    if (current && pong.askedAt > current.openedAt) {
      if (pong.link !== current.id) {
        // The follower's link opens a message sooner, so only the leader can know that one is lost.
        if (leads && !opening) current.link.close();
      } else if (sameEndpoint(from, current.link.endpoint)) {
        current.answeredAt = performance.now();
        signalChange();
      } else if (pong.askedAt > current.answeredAt + recentMs) {
        // It has a second address, or it has moved.
        void search();
      }
    }
    if (!leads) return send({ kind: 'pong', echo: pong.challenge, link: current?.id }, from);
    if (opening?.session === pong.session) return;
    const isBetter =
      current?.link.path === 'punched' &&
      pathOf(from) === 'local' &&
      !sameEndpoint(from, current.link.endpoint);
    if (!current || isBetter) void open(randomInt(1, 2 ** 32), pong, from);
  }

  async function open(id: number, probe: Probe, endpoint: Endpoint): Promise<void> {
    const stream = parts.openStream(id, endpoint, leads ? 'responder' : 'initiator');
    if (!stream) return;
    opening?.stream.noise.destroy();
    opening = { stream, session: probe.session };
    const offer = (): void => send({ kind: 'offer', echo: probe.challenge, link: id }, endpoint);
    if (leads) offer();
    const repeat = leads ? setInterval(offer, probeEveryMs).unref() : undefined;
    const limit = setTimeout(() => stream.noise.destroy(), handshakeMs).unref();
    const opened = await stream.noise.opened;
    clearInterval(repeat);
    clearTimeout(limit);
    if (opening?.stream !== stream) return;
    opening = null;
    const isExpected = opened && stream.noise.remotePublicKey?.toString('hex') === parts.publicKey();
    if (isExpected) adopt(id, stream, endpoint);
    else stream.noise.destroy();
  }

  function adopt(id: number, stream: Stream, endpoint: Endpoint): void {
    const replaced = current;
    const link = createLink({
      ...stream,
      node,
      endpoint,
      path: pathOf(endpoint),
      onSilence: () => void search(),
      onClose() {
        if (current?.id === id) current = null;
      },
    });
    current = { id, link, openedAt: performance.now(), answeredAt: performance.now() };
    parts.onLink(link);
    replaced?.link.close();
    signalChange();
  }

  return {
    link: () => current?.link ?? null,
    linkId: () => current?.id ?? 0,
    learn(endpoints) {
      const isNews = JSON.stringify(endpoints) !== JSON.stringify(announced);
      announced = endpoints;
      if (isNews) void improve();
    },
    search,
    improve,
    receive(probe, from) {
      heard = distinct([from, ...heard]).slice(0, heardKept);
      if (probe.kind === 'pong') receivePong(probe, from);
      else if (probe.kind === 'offer' && !leads) void open(probe.link, probe, from);
      else if (probe.kind === 'beacon' && !(current && sameEndpoint(from, current.link.endpoint))) {
        ping(from);
        if (!current) void search();
      }
    },
    close() {
      closed = true;
      opening?.stream.noise.destroy();
      opening = null;
      current?.link.close();
      signalChange();
    },
  };
}
