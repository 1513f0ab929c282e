import type { EventSet, Fork, Holdings, Member } from '../../lib/contracts/event-log.ts';
import type { Device, MeshStatus, PeerStatus } from '../../lib/contracts/mesh.ts';
import { damageCure, describeDamage } from '../../lib/log-damage.ts';
import { countLacking } from './exchange/messages.ts';
import type { Mesh } from './mesh.ts';
import type { Peer } from './peers.ts';
import type { Route } from './reach.ts';

export interface LogFacts {
  ours: Holdings;
  forks: Fork[];
  damaged?: EventSet;
  waiting: { reason: string; events: number }[];
}

const tolerableSkewMs = 5 * 60_000;
const noRoute: Route = { path: null, online: false, endpoint: null, sent: 0, received: 0 };

export function listDevices(members: Member[]): Device[] {
  return members.map(({ id, name, revoked }, index) => ({ id, name, self: index === 0, revoked }));
}

/** Of a device's nodes, one that is running, else the one heard from last. */
export function mainNodeOf(mesh: Mesh, device: string): { peer: Peer | undefined; route: Route } {
  const nodes = mesh.peers.all.filter((peer) => peer.device === device);
  const peer = nodes.find(({ node }) => mesh.reach?.routeTo(node).online) ?? nodes[0];
  return { peer, route: (peer && mesh.reach?.routeTo(peer.node)) ?? noRoute };
}

export function otherMembers(mesh: Mesh): Member[] {
  return mesh.members.slice(1).filter(({ revoked }) => !revoked);
}

export function describeMesh(mesh: Mesh, facts: LogFacts): Pick<MeshStatus, 'peers' | 'warnings'> {
  const peers = otherMembers(mesh).map((member) => describePeer(mesh, member, facts.ours));
  return {
    peers,
    warnings: [...warnAboutThisDevice(mesh, facts), ...warnAboutPeers(mesh, peers, facts.forks)],
  };
}

function describePeer(mesh: Mesh, { id, name }: Member, ours: Holdings): PeerStatus {
  const { peer, route } = mainNodeOf(mesh, id);
  const { theirs, heardAt, clockSkewMs = null } = peer?.known.memory ?? {};
  return {
    id,
    name,
    online: route.online,
    path: route.path,
    endpoint: route.endpoint,
    lastSyncedAt: heardAt ? new Date(heardAt).toISOString() : null,
    behind: theirs ? countLacking(ours, theirs) : null,
    ahead: theirs ? countLacking(theirs, ours) : null,
    clockSkewMs,
    bytesSent: route.sent,
    bytesReceived: route.received,
  };
}

function* warnAboutThisDevice(mesh: Mesh, { waiting, damaged }: LogFacts): Generator<string> {
  const damage = describeDamage(damaged);
  if (damage) yield `${damage} ${damageCure}`;
  if (mesh.members[0]?.revoked) {
    yield 'This device was revoked, and exchanges nothing. To pair this machine again, start it with a new SHENAS_HOME.';
  }
  const problem = mesh.reach?.relay?.problem;
  if (problem) yield `Until the coordinator answers, only devices on this network sync. ${problem}`;
  for (const { reason, events } of waiting) {
    yield `${events} ${events === 1 ? 'event is' : 'events are'} kept and passed on, but not in the tables here: ${reason}`;
  }
}

function* warnAboutPeers(mesh: Mesh, peers: PeerStatus[], forks: Fork[]): Generator<string> {
  const nameOf = (device: string): string =>
    `"${mesh.members.find(({ id }) => id === device)?.name ?? device}"`;
  for (const { id, clockSkewMs } of peers) {
    if (clockSkewMs === null || Math.abs(clockSkewMs) < tolerableSkewMs) continue;
    yield (
      `The clock of ${nameOf(id)} is ${describeSpan(Math.abs(clockSkewMs))} ${clockSkewMs > 0 ? 'ahead of' : 'behind'} ` +
      "this device's. Sync goes on, but of two edits made apart the faster clock's wins. Correct the wrong clock."
    );
  }
  for (const { log, device, seq } of forks) {
    yield (
      `Log ${log} of ${nameOf(device)} has a fork: two different events were signed at or before number ${seq}, ` +
      'as when a machine is rolled back to a snapshot. No more of that log is taken, and that device goes on in a ' +
      'new one. What it wrote around the rollback may be missing on some devices: import or enter it again there.'
    );
  }
  for (const { node, device, session } of mesh.peers.all) {
    if (session.problem) yield `Sync with ${nameOf(device)} is held up. ${session.problem}`;
    if (device === mesh.members[0]?.id && mesh.reach?.routeTo(node).online) {
      yield 'A copy of this home is running with the same key. Both sync, but as one device: to tell them apart, pair a new home instead.';
    }
  }
}

function describeSpan(ms: number): string {
  const minutes = Math.round(ms / 60_000);
  if (minutes < 120) return `${minutes} minutes`;
  return minutes < 48 * 60 ? `${Math.round(minutes / 60)} hours` : `${Math.round(minutes / 1440)} days`;
}
