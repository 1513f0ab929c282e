import { z } from 'zod';
import type { Bus } from '../lib/bus.ts';
import { serviceNames } from '../lib/contracts/index.ts';

/** The device and the count of events are null while the event log does not answer. */
export const deviceStatus = z.object({
  url: z.string(),
  device: z.object({ id: z.string().nullable() }),
  services: z.array(
    z.object({ name: z.string(), pid: z.int().nullable(), status: z.enum(['online', 'offline']) }),
  ),
  log: z.object({ events: z.int().nullable() }),
});
type DeviceStatus = z.infer<typeof deviceStatus>;

export async function readStatus(bus: Bus, url: string): Promise<DeviceStatus> {
  const services = await Promise.all(
    serviceNames.map(async (name) => serviceStatus(name, (await bus.probe(name))?.pid)),
  );
  const online = services.filter(({ status }) => status === 'online').map(({ name }) => name);
  const log = online.includes('event-log') ? await bus.call('event-log.status', {}).catch(() => null) : null;
  // The gateway answers itself without the bus; any other answer came through it.
  const isBusUp = online.some((name) => name !== 'gateway');
  return {
    url,
    device: { id: log?.device ?? null },
    services: [{ name: 'nats', pid: null, status: isBusUp ? 'online' : 'offline' }, ...services],
    log: { events: log?.events ?? null },
  };
}

function serviceStatus(name: string, pid: number | undefined): DeviceStatus['services'][number] {
  return { name, pid: pid ?? null, status: pid === undefined ? 'offline' : 'online' };
}
