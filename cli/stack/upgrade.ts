import type { Home } from '../../lib/home.ts';
import { withBus } from '../connect.ts';
import { stopStack } from './lifecycle.ts';
import { isInDev } from './lock.ts';
import { isSupervised } from './pm2-home.ts';
import { runsAnotherBuild } from './running-build.ts';
import { withSupervisor } from './supervisor.ts';
import { swarms } from './swarms.ts';

/** Found again by each build, since they may lie in the one before. */
const notCarriedOver = ['SHENAS_HOME', 'SHENAS_NATS_SERVER'];

/**
 * Stops a stack that runs another build, and takes its port and settings into this process's environment for the
 * start that follows. The caller holds the stack lock.
 */
export async function stopIfOutdated(home: Home): Promise<void> {
  if (!(await isSupervised(home)) || !runsAnotherBuild(home)) return;
  if (swarms[home.role].serviceNames.some((name) => isInDev(home, name))) return;
  console.error('shenas has changed since it was started, so it restarts.');
  for (const [name, value] of Object.entries(await runningSettings(home))) {
    if (!notCarriedOver.includes(name)) process.env[name] ??= value;
  }
  const port = home.role === 'device' && (await gatewayPort(home));
  if (port) process.env.SHENAS_PORT = String(port);
  await stopStack(home);
}

/** The SHENAS_ variables that the stack was started with. */
export async function runningSettings(home: Home): Promise<Record<string, string>> {
  const processes = await withSupervisor(home, (supervisor) => supervisor.list());
  return { ...processes.get('gateway')?.settings, ...processes.get('mesh')?.settings };
}

/** Kept through a restart, so that an open dashboard goes on working. */
export function gatewayPort(home: Home): Promise<number | undefined> {
  return withBus(home, async (bus) => {
    if (!(await bus.probe('gateway', 2_000))) return undefined;
    const { url, localUrl = url } = await bus.call('gateway.address', {});
    return Number(new URL(localUrl).port || 80);
  }).catch(() => undefined);
}
