import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { serviceNames } from '../../lib/contracts/index.ts';
import { messageOf, ShenasError } from '../../lib/errors.ts';
import { coordinatorHomeAt, createHome, homeAt, type Home } from '../../lib/home.ts';
import { projectRoot } from '../../lib/project.ts';
import { withBus } from '../connect.ts';
import { print, withProgress } from '../output.ts';
import { buildPlugins } from '../stack/checkout.ts';
import { startServices, stopStack } from '../stack/lifecycle.ts';
import { withStackLock } from '../stack/lock.ts';
import { isSupervised, pm2Folder } from '../stack/pm2-home.ts';
import { stopIfOutdated } from '../stack/upgrade.ts';

export async function up({ port }: { port?: number }): Promise<void> {
  const home = homeAt();
  prepareHome(home);
  const names = await startDevice(home, { port });
  const { url } = await withBus(home, (bus) => bus.call('gateway.signInLink', {}));
  const address = new URL(url);
  if (port && Number(address.port || 80) !== port) {
    const cure = `To move it, run \`shenasctl down\` and then \`shenasctl up --port ${port}\`.`;
    throw new ShenasError('invalid', `shenas is already running at ${address.origin}. ${cure}`);
  }
  await print(names.length === 0 ? 'shenas is already running.' : `Started ${names.join(', ')}.`);
  await print(`Your data is in ${home.root}. Stop shenas with \`shenasctl down\`.`);
  await print(`Dashboard: ${url}`);
}

/** The names of the processes that were not running. */
export function startDevice(home: Home, { port }: { port?: number }): Promise<string[]> {
  return withProgress('Starting shenas', () =>
    withStackLock(home, async () => {
      buildPlugins();
      await stopIfOutdated(home);
      return (await startServices(home, serviceNames, { port })).names;
    }),
  );
}

export async function down(): Promise<void> {
  const home = homeAt();
  const coordinator = coordinatorHomeAt();
  const wasRunning = await stopHome(home, 'Stopping shenas');
  const wasHosting = await isSupervised(coordinator);
  if (existsSync(pm2Folder(coordinator))) stopCoordinator();
  if (wasHosting) await print('Stopped the coordinator.');
  if (wasRunning || !wasHosting) await print(wasRunning ? 'Stopped shenas.' : 'shenas is not running.');
}

/** Whether it was running. */
export async function stopHome(home: Home, progress: string): Promise<boolean> {
  const wasRunning = await isSupervised(home);
  if (existsSync(home.run)) await withProgress(progress, () => withStackLock(home, () => stopStack(home)));
  return wasRunning;
}

/** In a process of its own, since pm2's client binds to one daemon when it is imported. */
function stopCoordinator(): void {
  const args = [join(projectRoot, 'cli', 'shenasctl.cjs'), 'coordinator', 'down'];
  const { status, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8' });
  if (status === 0) return;
  throw new ShenasError('unavailable', `The coordinator did not stop: ${stderr.trim()}`);
}

export function prepareHome(home: Home): void {
  try {
    createHome(home);
  } catch (error) {
    const cure = 'Set SHENAS_HOME to a folder that you can write to.';
    throw new ShenasError('invalid', `Cannot keep data in ${home.root} (${messageOf(error)}). ${cure}`);
  }
}
