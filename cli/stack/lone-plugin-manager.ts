import type { Bus } from '../../lib/bus.ts';
import { createHome, type Home } from '../../lib/home.ts';
import { withBus } from '../connect.ts';
import { unlessInterrupted } from '../interrupt.ts';
import { buildPlugins } from './checkout.ts';
import { startServices } from './lifecycle.ts';
import { withStackLock } from './lock.ts';
import { isSupervised } from './pm2-home.ts';

/** With the stack down, the one service that verifies plugins is started for a moment. */
export function withLonePluginManager<T>(home: Home, work: (bus: Bus) => Promise<T>): Promise<T> {
  createHome(home);
  return withStackLock(home, async () => {
    if (!(await isSupervised(home))) buildPlugins();
    const started = await startServices(home, ['plugin-manager']);
    try {
      return await withBus(home, (bus) => unlessInterrupted(work(bus)));
    } finally {
      await started.undo();
    }
  });
}
