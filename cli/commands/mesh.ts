import type { Endpoint } from '../../lib/contracts/ids.ts';
import type { MeshStatus, PeerStatus } from '../../lib/contracts/mesh.ts';
import type { JsonOption } from '../arguments.ts';
import { withStack } from '../connect.ts';
import { advise, printLines } from '../lines.ts';
import { counted, print, printJson, withProgress } from '../output.ts';
import { printListing, type Row } from '../table.ts';
import { deviceToText, durationToText, lagToText, pathToText } from './mesh-text.ts';

const noPeers = 'No other device is paired. Run `shenasctl device invite` to add one.';

/** A peer that is off is no failure: that is how a laptop spends most of its day. */
export async function sync({ json }: JsonOption): Promise<void> {
  const report = await withProgress('Syncing', () => withStack((bus) => bus.call('mesh.sync', {})));
  if (json) return printJson(report);
  const summary = report.peers.length === 0 ? noPeers : `Received ${counted(report.received, 'event')}.`;
  await printLines([summary, ...report.peers.map((peer) => `${deviceToText(peer)}: ${outcomeOf(peer)}.`)]);
  warn(report);
}

function outcomeOf(peer: PeerStatus): string {
  if (peer.online) return `${lagToText(peer)} (${pathToText(peer.path)})`;
  const prospect = peer.path === 'relay' ? 'changes go to its mailbox' : 'it catches up when it is back';
  return `off or out of reach; ${prospect}`;
}

export async function status({ json }: JsonOption): Promise<void> {
  const report = await withStack((bus) => bus.call('mesh.status', {}));
  if (json) return printJson(report);
  const { device, settings, peers } = report;
  await printLines([
    `This device: ${deviceToText(device)}`,
    `Coordinator: ${settings.coordinator ?? 'none'}`,
    ...(settings.stun.length > 0 ? [`STUN:        ${settings.stun.join(', ')}`] : []),
    '',
  ]);
  await (peers.length === 0 ? print(noPeers) : printListing(peers.map(peerToRow)));
  warn(report);
}

function peerToRow(peer: PeerStatus): Row {
  const { lastSyncedAt } = peer;
  return {
    peer: deviceToText(peer),
    state: peer.online ? 'online' : 'offline',
    path: `${pathToText(peer.path)} ${peer.endpoint ?? ''}`.trim(),
    'last synced': lastSyncedAt ? `${durationToText(Date.now() - Date.parse(lastSyncedAt))} ago` : 'never',
    progress: lagToText(peer),
  };
}

function warn({ warnings }: MeshStatus): void {
  advise(...warnings.map((warning) => `Warning: ${warning}`));
}

export async function doctor({ json }: JsonOption): Promise<void> {
  const diagnosis = await withProgress('Checking the network', () =>
    withStack((bus) => bus.call('mesh.doctor', {})),
  );
  if (json) return printJson(diagnosis);
  const { nat, endpoints, coordinator, peers } = diagnosis;
  const indent = ' '.repeat(13);
  await printLines([
    `NAT:         ${nat.kind}`,
    `${indent}${nat.explanation}`,
    `Local:       ${endpointsToText(endpoints.local)}`,
    `Public:      ${endpointsToText(endpoints.public)}`,
    `Coordinator: ${coordinator?.url ?? 'none'}`,
    ...(coordinator ? [`${indent}${coordinator.problem ?? 'It answers.'}`] : []),
    '',
    ...(peers.length === 0 ? [noPeers] : []),
    ...peers.flatMap((peer) => [`${deviceToText(peer)}: ${pathToText(peer.path)}`, `  ${peer.explanation}`]),
  ]);
}

function endpointsToText(endpoints: Endpoint[]): string {
  return endpoints.map(({ host, port }) => `${host}:${port}`).join(', ') || 'no address known';
}
