import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { serviceNames } from '../../lib/contracts/index.ts';
import { messageOf, ShenasError } from '../../lib/errors.ts';
import { coordinatorHomeAt, createHome, homeAt, type Home } from '../../lib/home.ts';
import { projectRoot } from '../../lib/project.ts';
import { readAuthority, readServing, type Serving } from '../../lib/serving.ts';
import { withBus } from '../connect.ts';
import { print, withProgress } from '../output.ts';
import { buildPlugins } from '../stack/checkout.ts';
import { startServices, stopStack, type StartOptions } from '../stack/lifecycle.ts';
import { withStackLock } from '../stack/lock.ts';
import { isSupervised, pm2Folder } from '../stack/pm2-home.ts';
import { flagsToServing, type ServingFlags } from '../stack/serving-flags.ts';
import { stopIfOutdated } from '../stack/upgrade.ts';

export async function up({ port, ...flags }: { port?: number } & ServingFlags): Promise<void> {
  const home = homeAt();
  prepareHome(home);
  const names = await startDevice(home, { port, serving: await flagsToServing(home, flags) });
  const {
    url,
    localUrl = url,
    link,
  } = await withBus(home, async (bus) => ({
    ...(await bus.call('gateway.address', {})),
    link: (await bus.call('gateway.signInLink', {})).url,
  }));
  if (port && Number(new URL(localUrl).port || 80) !== port) {
    const cure = `To move it, run \`shenasctl down\` and then \`shenasctl up --port ${port}\`.`;
    throw new ShenasError('invalid', `shenas is already running at ${localUrl}. ${cure}`);
  }
  await print(names.length === 0 ? 'shenas is already running.' : `Started ${names.join(', ')}.`);
  await print(`Your data is in ${home.root}. Stop shenas with \`shenasctl down\`.`);
  for (const line of describeServing(readServing(home), url, localUrl)) await print(line);
  await print(`Dashboard: ${link}`);
}

/** The names of the processes that were not running. */
export function startDevice(home: Home, { port, serving }: StartOptions): Promise<string[]> {
  return withProgress('Starting shenas', () =>
    withStackLock(home, async () => {
      buildPlugins();
      const current = (await isSupervised(home)) ? readServing(home) : {};
      await stopIfOutdated(home);
      return (await startServices(home, serviceNames, { port, serving: serving ?? current })).names;
    }),
  );
}

function describeServing({ host, tls }: Serving, url: string, localUrl: string): string[] {
  if (url === localUrl) return [];
  const lines = [`Other machines reach it at ${url}, and this one at ${localUrl}.`];
  if (host && !tls) lines.push('Tokens and data cross the network in the clear.');
  if (tls?.authority) {
    lines.push(`To trust its certificate, install ${url}/certificate.crt. Check that its SHA-256 is`);
    lines.push(readAuthority(tls.authority).fingerprint256);
  }
  return [...lines, '`shenasctl open --qr` signs a phone in.'];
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
