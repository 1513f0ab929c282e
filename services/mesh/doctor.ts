import type { Diagnosis, NatKind } from '../../lib/contracts/mesh.ts';
import type { Mesh } from './mesh.ts';
import { classifyNat } from './network/nat.ts';
import type { Reach } from './reach.ts';
import { mainNodeOf, otherMembers } from './status.ts';
import { findPeers } from './sync-now.ts';

export async function diagnose(mesh: Mesh): Promise<Diagnosis> {
  await findPeers(mesh);
  const { reach } = mesh;
  if (!reach)
    return { nat: classifyNat([], []), endpoints: { local: [], public: [] }, coordinator: null, peers: [] };
  const nat = await reach.network.diagnose();
  const { relay } = reach;
  return {
    nat,
    endpoints: reach.network.endpoints(),
    coordinator: relay && { url: relay.url, problem: relay.problem },
    peers: otherMembers(mesh).map(({ id, name }) => {
      const { peer, route } = mainNodeOf(mesh, id);
      const explanation = route.endpoint
        ? `Direct, ${route.path === 'local' ? 'on the local network' : 'over the internet'}, at ${route.endpoint}.`
        : explainDetour(reach, peer?.node, nat.kind);
      return { id, name, path: route.path, explanation };
    }),
  };
}

function explainDetour({ relay }: Reach, node: string | undefined, ours: NatKind): string {
  const silent = 'It does not answer on this network: it is off, is elsewhere, or has revoked this device.';
  if (!relay)
    return `${silent} To reach it on other networks, run \`shenasctl coordinator use URL\` on both.`;
  if (relay.problem) return `${silent} The coordinator is out of reach too.`;
  const registered = node === undefined ? undefined : relay.find(node);
  if (!registered) {
    return `The coordinator does not show it: it uses another or none, has not heard of this device yet, or has revoked it. Run \`shenasctl coordinator use ${relay.url}\` on it.`;
  }
  if (!registered.online) return 'It is off. What it lacks waits, sealed, in its mailbox at the coordinator.';
  return `${explainFailedPunch(ours, registered.nat)} Events go through the relay, sealed.`;
}

function explainFailedPunch(ours: NatKind, theirs: NatKind): string {
  if (ours === 'udp-blocked') return 'This network blocks UDP.';
  if (theirs === 'udp-blocked') return 'Its network blocks UDP.';
  if (ours === 'symmetric' && theirs === 'symmetric') {
    return 'Both devices are behind symmetric NATs, so neither can know the port to try.';
  }
  if (ours === 'symmetric' || theirs === 'symmetric') {
    const [one, other] = ours === 'symmetric' ? ['This device', 'its router'] : ['It', 'this router'];
    return `${one} is behind a symmetric NAT, whose port cannot be foreseen, and ${other} lets in only ports that it has written to.`;
  }
  return 'No probe got through, though both NATs should allow it: a firewall on one of the devices may be dropping UDP.';
}
