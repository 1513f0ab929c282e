import { announcement } from '../../../../lib/coordinator-protocol.ts';
import { jsonBodyBytes, parseJson, Refusal, type Call, type Route, type RouteParts } from '../route.ts';

export function registryRoutes({ bus, limits }: RouteParts): Route[] {
  async function announce({ node, body }: Call): Promise<object> {
    const record = parseJson(announcement, body);
    if (record.allowed.length > limits.allowedIds) {
      const cure = 'Revoke devices that are no longer used.';
      throw new Refusal('size', `A node may allow at most ${limits.allowedIds} devices. ${cure}`);
    }
    const { visible, mayShutOut } = await bus.call('registry.announce', { node, record });
    if (mayShutOut) await bus.call('relay.keepOnly', { node, allowed: record.allowed });
    const standing = await bus.call('relay.standing', { node, peers: visible.map((peer) => peer.node) });
    return { nodes: visible.map((peer, index) => ({ ...peer, ...standing[index] })) };
  }

  return [{ method: 'POST', path: /^\/v1\/announce$/, bodyBytes: jsonBodyBytes, answer: announce }];
}
