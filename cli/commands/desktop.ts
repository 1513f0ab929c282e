/**
 * The desktop app's side of the stack. Each line on stdin is answered by one on stdout: a sign-in link, or why there
 * is none. When stdin ends, as it does even if the app is killed, a stack that was started here is stopped.
 */
import { createInterface } from 'node:readline';
import type { Bus } from '../../lib/bus.ts';
import { serviceNames } from '../../lib/contracts/index.ts';
import { messageOf } from '../../lib/errors.ts';
import { homeAt } from '../../lib/home.ts';
import { defaultPort } from '../../lib/serving.ts';
import { withBus } from '../connect.ts';
import { interruption } from '../interrupt.ts';
import { print } from '../output.ts';
import { buildPlugins } from '../stack/checkout.ts';
import { startServices, stopStack } from '../stack/lifecycle.ts';
import { withStackLock } from '../stack/lock.ts';
import { daemonPid, isSupervised } from '../stack/pm2-home.ts';
import { needsRestart } from '../stack/running-build.ts';
import { isListening } from '../stack/sockets.ts';
import { gatewayPort } from '../stack/upgrade.ts';
import { prepareHome, startDevice } from './up-down.ts';

const tokenName = 'Desktop app';

export async function keepForDesktop(): Promise<void> {
  const home = homeAt();
  /** By its pid, since the person may stop the stack and start one of their own meanwhile. */
  let ownDaemon: number | undefined;
  const isOwn = (): boolean => ownDaemon !== undefined && daemonPid(home) === ownDaemon;

  async function startOrAttach(): Promise<void> {
    prepareHome(home);
    if ((await isSupervised(home)) && needsRestart(home)) {
      const wasOwn = isOwn();
      await startDevice(home, {});
      if (wasOwn) ownDaemon = daemonPid(home);
    }
    await withStackLock(home, async () => {
      const isCold = !(await isSupervised(home));
      if (!isCold && (await gatewayPort(home))) return;
      buildPlugins();
      await startServices(home, serviceNames, { port: isCold ? await usablePort() : undefined });
      if (isCold) ownDaemon = daemonPid(home);
    });
  }

  try {
    for await (const _ of createInterface({ input: process.stdin, signal: interruption() })) {
      const link = startOrAttach().then(() => withBus(home, signIn));
      await print(await link.catch((error: unknown) => messageOf(error).replaceAll('\n', ' ')));
    }
  } finally {
    if (isOwn()) await withStackLock(home, async () => (isOwn() ? stopStack(home) : undefined));
  }
}

/** An app has no flag with which to move off a port that is taken. */
async function usablePort(): Promise<number | undefined> {
  if (process.env.SHENAS_PORT) return undefined;
  return (await isListening({ host: '127.0.0.1', port: defaultPort })) ? 0 : undefined;
}

/** As `open --local --name`, in place of the token of the launch before. */
async function signIn(bus: Bus): Promise<string> {
  const tokens = await bus.call('gateway.listTokens', {});
  if (tokens.some(({ name, holder }) => name === tokenName && holder === 'browser')) {
    await bus.call('gateway.revokeToken', { name: tokenName });
  }
  return (await bus.call('gateway.signInLink', { local: true, name: tokenName })).url;
}
