/** The actions on a coordinator's bus. What devices send to its gateway is in lib/coordinator-protocol.ts. */
import { z } from 'zod';
import { answerRefusal, phase, roundNumber, roundStatus } from '../federation/protocol.ts';
import { sharedModel, task, taskId } from '../federation/task.ts';
import { action, nothing } from './action.ts';
import { deviceId, endpoints, nodeId } from './ids.ts';
import { natKind } from './mesh.ts';

/** Each relies only on those before it, so they stop in the reverse order. */
export const coordinatorServiceNames = ['registry', 'relay', 'stun', 'aggregator', 'gateway'] as const;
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
  /** `mayShutOut` is false when every device that the node allowed before is still allowed. */
  'registry.announce': action(
    node.extend({ record: nodeRecord }),
    z.object({ visible: z.array(visibleNode), mayShutOut: z.boolean() }),
  ),
  /** Null for a node without a record. */
  'registry.allowed': action(node, z.array(deviceId).nullable()),

  'relay.send': action(z.object({ from: nodeId, to: nodeId, sealed }), nothing),
  /** Null for a node without a record. With `starts`, it is the first look of a poll. */
  'relay.collect': action(
    node.extend({ after: letterId, starts: z.object({ poll: z.string(), waitMs: z.int() }).optional() }),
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
  'relay.pollEnded': action(poll.extend({ dropped: z.boolean() }), nothing),
  'relay.leave': action(node, nothing),

  'aggregator.announce': action(z.object({ device: deviceId, task }), nothing),
  /** Null for a task that nobody has announced. */
  'aggregator.model': action(z.object({ taskId }), sharedModel.nullable()),
  'aggregator.status': action(z.object({ device: deviceId, taskId }), roundStatus.nullable()),
  /** Null if the message was taken. */
  'aggregator.answer': action(
    z.object({ device: deviceId, taskId, round: roundNumber, phase, message: z.base64() }),
    answerRefusal.nullable(),
  ),

  'stun.ports': action(nothing, z.array(z.int())),
  'gateway.address': action(nothing, z.object({ url: z.string() })),
};
export type CoordinatorActions = typeof coordinatorActions;
