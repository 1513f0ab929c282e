/** One entry a device holds the records of all its instances, so that their number is checked atomically. */
import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { nodeRecord, type NodeRecord, type VisibleNode } from '../../../lib/contracts/coordinator.ts';
import { nodeId, nodeToDevice } from '../../../lib/contracts/ids.ts';
import type { Limits } from '../../../lib/coordinator-settings.ts';
import { ShenasError } from '../../../lib/errors.ts';
import type { Bucket } from '../state.ts';

export const deviceEntry = z.object({
  format: z.literal(1),
  records: z.array(nodeRecord.extend({ node: nodeId, at: z.int() })),
});
type DeviceEntry = z.infer<typeof deviceEntry>;

export interface Registry {
  announce(node: string, record: NodeRecord): Promise<{ visible: VisibleNode[]; mayShutOut: boolean }>;
  allowed(node: string): Promise<string[] | null>;
}

/** A record that has not changed is written again only after this share of its life: two hours of 90 days. */
const renewalShare = 0.001;

export function createRegistry(devices: Bucket<DeviceEntry>, limits: Limits, now: () => number): Registry {
  const living = (entry: DeviceEntry | undefined): DeviceEntry['records'] =>
    entry?.records.filter(({ at }) => now() - at < limits.recordSeconds * 1000) ?? [];

  const recordOf = async (node: string): Promise<DeviceEntry['records'][number] | undefined> =>
    living(await devices.get(nodeToDevice(node))).find((record) => record.node === node);

  function store(node: string, record: NodeRecord): Promise<void> {
    return devices.change(nodeToDevice(node), (entry) => {
      const records = living(entry);
      const others = records.filter((other) => other.node !== node);
      if (others.length === records.length && others.length >= limits.instances) {
        const cure = 'Pair this copy as a new device, or wait until an unused copy expires.';
        const message = `This device has reached the limit of ${limits.instances} instances. ${cure}`;
        throw new ShenasError('limit', message);
      }
      return { format: 1, records: [...others, { ...record, node, at: now() }] };
    });
  }

  return {
    async announce(node, { endpoints, nat, allowed: listed }) {
      const device = nodeToDevice(node);
      const allowed = [...new Set(listed)];
      const record = { allowed, endpoints, nat };
      const known = await recordOf(node);
      const isFresh = known && now() - known.at < limits.recordSeconds * 1000 * renewalShare;
      if (!isFresh || !isDeepStrictEqual(known, { ...record, node, at: known.at })) await store(node, record);
      const visible = (await Promise.all(allowed.map(devices.get)))
        .flatMap(living)
        .filter((other) => other.node !== node && other.allowed.includes(device))
        .map((other) => ({ node: other.node, endpoints: other.endpoints, nat: other.nat }));
      return { visible, mayShutOut: !known?.allowed.every((id) => allowed.includes(id)) };
    },
    allowed: async (node) => (await recordOf(node))?.allowed ?? null,
  };
}
