/** One entry a device holds the records of all its instances, so that their number is checked atomically. */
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
  announce(node: string, record: NodeRecord): Promise<VisibleNode[]>;
  allowed(node: string): Promise<string[] | null>;
}

export function createRegistry(devices: Bucket<DeviceEntry>, limits: Limits, now: () => number): Registry {
  const living = (entry: DeviceEntry | undefined): DeviceEntry['records'] =>
    entry?.records.filter(({ at }) => now() - at < limits.recordSeconds * 1000) ?? [];

  return {
    async announce(node, record) {
      const device = nodeToDevice(node);
      const allowed = [...new Set(record.allowed)];
      await devices.change(device, (entry) => {
        const records = living(entry);
        const others = records.filter((other) => other.node !== node);
        if (others.length === records.length && others.length >= limits.instances) {
          const cure = 'Pair this copy as a new device, or wait until an unused copy expires.';
          const message = `This device has reached the limit of ${limits.instances} instances. ${cure}`;
          throw new ShenasError('limit', message);
        }
        return { format: 1, records: [...others, { ...record, allowed, node, at: now() }] };
      });
      return (await Promise.all(allowed.map(devices.get)))
        .flatMap(living)
        .filter((other) => other.node !== node && other.allowed.includes(device))
        .map((other) => ({ node: other.node, endpoints: other.endpoints, nat: other.nat }));
    },
    async allowed(node) {
      const records = living(await devices.get(nodeToDevice(node)));
      return records.find((record) => record.node === node)?.allowed ?? null;
    },
  };
}
