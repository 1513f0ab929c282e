import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import type { Bus } from '../../lib/bus.ts';
import { serviceNames } from '../../lib/contracts/index.ts';
import { actionMeasures } from '../../lib/contracts/telemetry.ts';
import type { Home } from '../../lib/home.ts';
import { usedKilobytes } from '../../lib/process-memory.ts';
import { readLogs } from './logs.ts';

/** What a silent service would have told is null. */
export const serviceState = z.object({
  name: z.string(),
  status: z.enum(['online', 'offline']),
  pid: z.int().nullable(),
  startedAt: z.string().nullable(),
  restarts: z.int().nullable(),
  memoryBytes: z.int().nullable(),
  cpuSeconds: z.number().nullable(),
  actions: z.array(actionMeasures),
});
export type ServiceState = z.output<typeof serviceState>;

const unknown = {
  pid: null,
  startedAt: null,
  restarts: null,
  memoryBytes: null,
  cpuSeconds: null,
  actions: [],
};

export async function readServices(bus: Bus, home: Home): Promise<ServiceState[]> {
  const services = await Promise.all(
    serviceNames.map(async (name): Promise<ServiceState> => {
      const measures = await bus.measure(name);
      return { name, status: measures ? 'online' : 'offline', ...(measures ?? unknown) };
    }),
  );
  // The gateway answers itself without the bus; any other answer came through it.
  const isBusUp = services.some(({ name, status }) => name !== 'gateway' && status === 'online');
  const nats = isBusUp ? await readNats(home) : {};
  return [{ name: 'nats', status: isBusUp ? 'online' : 'offline', ...unknown, ...nats }, ...services];
}

/** nats-server answers no action. Its log tells of each start since pm2's own. */
async function readNats(home: Home): Promise<Partial<ServiceState>> {
  const pm2 = await stat(join(home.run, 'pm2', 'pm2.pid')).catch(() => undefined);
  const lines = await readLogs(home, { service: 'nats', text: 'Server is ready', limit: 1_000 });
  const starts = lines.filter(({ time = '' }) => pm2 && Date.parse(time) >= pm2.mtimeMs);
  const [latest] = starts;
  if (typeof latest?.pid !== 'number') return {};
  const memoryBytes = await usedKilobytes(latest.pid).then(
    (kilobytes) => kilobytes * 1024,
    () => null,
  );
  return { pid: latest.pid, startedAt: latest.time, restarts: starts.length - 1, memoryBytes };
}
