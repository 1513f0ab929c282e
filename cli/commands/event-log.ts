/** The repair commands. They work with the stack down, since damage may be what keeps it from starting. */
import { existsSync } from 'node:fs';
import type { Bus } from '../../lib/bus.ts';
import type { ServiceName } from '../../lib/contracts/index.ts';
import { ShenasError } from '../../lib/errors.ts';
import { createHome, homeAt } from '../../lib/home.ts';
import type { JsonOption } from '../arguments.ts';
import { withBus } from '../connect.ts';
import { unlessInterrupted } from '../interrupt.ts';
import { counted, print, printJson, withProgress } from '../output.ts';
import { startServices } from '../stack/lifecycle.ts';
import { withStackLock } from '../stack/lock.ts';

export async function verify({ json }: JsonOption): Promise<void> {
  const result = await withProgress('Verifying the log', () =>
    withServices(['event-log'], (bus) => bus.call('event-log.verify', {})),
  );
  if (json) return printJson(result);
  await print(`The log is intact: ${counted(result.events, 'event')} in ${counted(result.logs, 'log')}.`);
}

export async function rebuild({ json }: JsonOption): Promise<void> {
  const result = await withProgress('Rebuilding the database', () =>
    withServices(['event-log', 'store'], (bus) => bus.call('store.rebuild', {})),
  );
  if (json) return printJson(result);
  await print(`Rebuilt the database from ${counted(result.events, 'event')}.`);
}

async function withServices<T>(services: ServiceName[], work: (bus: Bus) => Promise<T>): Promise<T> {
  const home = homeAt();
  if (!existsSync(home.eventLog)) {
    throw new ShenasError(
      'not-found',
      `${home.root} holds no log. Check SHENAS_HOME, or run \`shenasctl up\`.`,
    );
  }
  createHome(home);
  return withStackLock(home, async () => {
    const started = await startServices(home, services);
    try {
      return await withBus(home, (bus) => unlessInterrupted(work(bus)));
    } finally {
      await started.undo();
    }
  });
}
