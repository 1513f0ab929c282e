import { once } from 'node:events';
import type { Logger } from 'pino';
import type { Bus } from '../../lib/bus.ts';
import { coalesce } from '../../lib/serial.ts';

/** A round does not wait for a large import to arrive. */
const patienceMs = 15_000;

/** Never fails: a person whose other devices are out of reach may still take part. */
export function createMeshSync(bus: Pick<Bus, 'call'>, log: Pick<Logger, 'warn'>): () => Promise<void> {
  const sync = coalesce(async () => {
    try {
      const devices = await bus.call('mesh.devices', {});
      if (devices.some(({ self, revoked }) => !self && !revoked)) await bus.call('mesh.sync', {});
    } catch (err) {
      log.warn({ err }, 'not synced before a round');
    }
  });
  return async () => void (await Promise.race([sync(), once(AbortSignal.timeout(patienceMs), 'abort')]));
}
