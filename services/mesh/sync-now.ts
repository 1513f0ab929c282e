import { setTimeout as sleep } from 'node:timers/promises';
import type { Holdings } from '../../lib/contracts/event-log.ts';
import type { LogPort } from './exchange/log-port.ts';
import { countLacking } from './exchange/messages.ts';
import type { Mesh } from './mesh.ts';
import type { Peer } from './peers.ts';
import type { Reach } from './reach.ts';

/** A peer is waited for as long as bytes move, and then this much longer. */
const patienceMs = 10_000;
/** More than keep-alives. */
const progressBytes = 2_000;
const lookMs = 20;

/** Finds the peers anew, doubting the links that it has: a peer that was killed has not said so. */
export async function findPeers(mesh: Mesh): Promise<void> {
  await mesh.cycle();
  const { reach } = mesh;
  if (!reach) return;
  if (reach.relay?.problem === null) await reach.relay.collect();
  const nodesByDevice = Map.groupBy(mesh.peers.all, ({ device }) => device);
  await Promise.all(
    [...nodesByDevice].map(([device, peers]) =>
      findDeviceNodes(reach, peers, device === mesh.members[0]?.id),
    ),
  );
}

/** A restored home leaves a node that never answers, so once a device is found its silent nodes are not waited for. */
async function findDeviceNodes(reach: Reach, peers: Peer[], isOwn: boolean): Promise<void> {
  const searches = peers.map(({ node }) => ({
    wasOnline: reach.routeTo(node).online,
    linked: reach.connect(node, { doubt: true }),
  }));
  await Promise.all(searches.filter(({ wasOnline }) => wasOnline).map(({ linked }) => linked));
  if (isOwn) return;
  const found = Promise.withResolvers<void>();
  const ended = searches.map(async ({ linked }) => (await linked) && found.resolve());
  await Promise.race([found.promise, Promise.all(ended)]);
}

/** Resolves when every node in reach holds what this one does, and the mailboxes of the others are filled. */
export async function exchangeNow(mesh: Mesh, eventLog: LogPort): Promise<void> {
  const isOnline = ({ node }: Peer): boolean => mesh.reach?.routeTo(node).online ?? false;
  const moved = (): number =>
    mesh.peers.all.reduce((sum, { node }) => {
      const route = mesh.reach?.routeTo(node);
      return sum + (route ? route.sent + route.received : 0);
    }, 0);

  for (const peer of mesh.peers.all) {
    if (isOnline(peer)) peer.session.ask();
    else void peer.session.push();
  }
  let last = { bytes: moved(), at: performance.now() };
  while (performance.now() - last.at < patienceMs) {
    const ours = await eventLog.holdings();
    if (mesh.peers.all.every((peer) => (isOnline(peer) ? isInStep(peer, ours) : !peer.session.isSending)))
      return;
    if (moved() - last.bytes > progressBytes) last = { bytes: moved(), at: performance.now() };
    await sleep(lookMs);
  }
}

function isInStep({ session, known }: Peer, ours: Holdings): boolean {
  const { theirs } = known.memory;
  if (!theirs || !session.isQuiet || theirs.statements !== ours.statements) return false;
  if (canRefill(ours, theirs) || canRefill(theirs, ours)) return false;
  return countLacking(ours, theirs) + countLacking(theirs, ours) === 0;
}

function canRefill(holder: Holdings, other: Holdings): boolean {
  return Object.entries(other.wanted).some(
    ([log, seqs]) =>
      !other.closed.includes(log) &&
      seqs.some((seq) => seq <= (holder.heads[log]?.[0] ?? 0) && !holder.wanted[log]?.includes(seq)),
  );
}
