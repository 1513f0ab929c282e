/** The actions on a coordinator's bus. What devices send to its gateway is in lib/coordinator-protocol.ts. */
import { z } from 'zod';
import { action, nothing } from './action.ts';
import { deviceId, endpoints, nodeId } from './ids.ts';
import { natKind } from './mesh.ts';

/** Each relies only on those before it, so they stop in the reverse order. */
export const coordinatorServiceNames = ['registry', 'relay', 'stun', 'gateway'] as const;
export type CoordinatorServiceName = (typeof coordinatorServiceNames)[number];

export const nodeRecord = z.object({ allowed: z.array(deviceId), endpoints, nat: natKind });
export type NodeRecord = z.infer<typeof nodeRecord>;

export const visibleNode = z.object({ node: nodeId, endpoints, nat: natKind });
export type VisibleNode = z.infer<typeof visibleNode>;

export const letterId = z.int().nonnegative();
const node = z.object({ node: nodeId });
const poll = node.extend({ poll: z.string() });
/** Base64, since the bus carries JSON. */
const sealed = z.string();

export const coordinatorActions = {
  'registry.announce': action(node.extend({ record: nodeRecord }), z.array(visibleNode)),
  /** Null for a node without a record. */
  'registry.allowed': action(node, z.array(deviceId).nullable()),

  'relay.send': action(z.object({ from: nodeId, to: nodeId, sealed }), nothing),
  /** Null for a node without a record. */
  'relay.collect': action(
    node.extend({ after: letterId }),
    z.array(z.object({ id: letterId, from: nodeId, sealed })).nullable(),
  ),
  'relay.acknowledge': action(node.extend({ ids: z.array(letterId) }), nothing),
  /** Drops the letters of every sender that is not in `allowed`. */
  'relay.keepOnly': action(node.extend({ allowed: z.array(deviceId) }), nothing),
  /** In the order of `peers`. */
  'relay.standing': action(
    node.extend({ peers: z.array(nodeId) }),
    z.array(z.object({ online: z.boolean(), waiting: z.int() })),
  ),
  'relay.pollStarted': action(poll.extend({ waitMs: z.int() }), nothing),
  'relay.pollEnded': action(poll.extend({ dropped: z.boolean() }), nothing),
  'relay.leave': action(node, nothing),

  'stun.ports': action(nothing, z.array(z.int())),
  'gateway.address': action(nothing, z.object({ url: z.string() })),
};
export type CoordinatorActions = typeof coordinatorActions;
