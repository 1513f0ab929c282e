import { existsSync } from 'node:fs';
import { serviceNames } from '../../lib/contracts/index.ts';
import { messageOf, ShenasError } from '../../lib/errors.ts';
import { createHome, homeAt, type Home } from '../../lib/home.ts';
import { withBus } from '../connect.ts';
import { print, withProgress } from '../output.ts';
import { buildPlugins } from '../stack/checkout.ts';
import { startServices, stopStack } from '../stack/lifecycle.ts';
import { withStackLock } from '../stack/lock.ts';
import { isSupervised } from '../stack/pm2-home.ts';

export async function up({ port }: { port?: number }): Promise<void> {
  const home = homeAt();
  prepareHome(home);
  const { names, url } = await withProgress('Starting shenas', () =>
    withStackLock(home, async () => {
      buildPlugins();
      const started = await startServices(home, serviceNames, { port });
      return { ...started, ...(await withBus(home, (bus) => bus.call('gateway.signInLink', {}))) };
    }),
  );
  const address = new URL(url);
  if (port && Number(address.port || 80) !== port) {
    const cure = `To move it, run \`shenasctl down\` and then \`shenasctl up --port ${port}\`.`;
    throw new ShenasError('invalid', `shenas is already running at ${address.origin}. ${cure}`);
  }
  await print(names.length === 0 ? 'shenas is already running.' : `Started ${names.join(', ')}.`);
  await print(`Your data is in ${home.root}. Stop shenas with \`shenasctl down\`.`);
  await print(`Dashboard: ${url}`);
}

export async function down(): Promise<void> {
  const home = homeAt();
  const wasRunning = await isSupervised(home);
  if (existsSync(home.run))
    await withProgress('Stopping shenas', () => withStackLock(home, () => stopStack(home)));
  await print(wasRunning ? 'Stopped shenas.' : 'shenas is not running.');
}

function prepareHome(home: Home): void {
  try {
    createHome(home);
  } catch (error) {
    const cure = 'Set SHENAS_HOME to a folder that you can write to.';
    throw new ShenasError('invalid', `Cannot keep data in ${home.root} (${messageOf(error)}). ${cure}`);
  }
}
