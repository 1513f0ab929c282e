import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { brokerToCaller, connectBroker, type Caller } from '../../lib/bus.ts';
import { coordinatorActions, coordinatorServiceNames } from '../../lib/contracts/coordinator.ts';
import type { CoordinatorActions } from '../../lib/contracts/coordinator.ts';
import {
  chooseSettings,
  putInForce,
  settingsInForce,
  type Settings,
} from '../../lib/coordinator-settings.ts';
import { ShenasError } from '../../lib/errors.ts';
import { coordinatorHomeAt, type Home } from '../../lib/home.ts';
import type { JsonOption } from '../arguments.ts';
import { print, printJson, withProgress } from '../output.ts';
import { startServices } from '../stack/lifecycle.ts';
import { withStackLock } from '../stack/lock.ts';
import { isSupervised } from '../stack/pm2-home.ts';
import { withSupervisor } from '../stack/supervisor.ts';
import { stopIfOutdated } from '../stack/upgrade.ts';
import { printListing } from '../table.ts';
import { logs } from './logs.ts';
import { prepareHome, stopHome } from './up-down.ts';

interface UpOptions extends Pick<Partial<Settings>, 'port' | 'host' | 'publicUrl'> {
  stunPort?: [number, number];
  tlsCert?: string;
  tlsKey?: string;
}

interface Answers {
  url: string | null;
  stunPorts: number[];
  pidByName: Map<string, number | undefined>;
}

const discoveryMs = 2_000;

export async function up(options: UpOptions): Promise<void> {
  const home = coordinatorHomeAt();
  const flags = optionsToSettings(options);
  const chosen = chooseSettings(home, flags);
  prepareHome(home);
  const { names, url, stunPorts } = await withProgress('Starting the coordinator', () =>
    withStackLock(home, async () => {
      if (!(await isSupervised(home))) putInForce(home, chosen);
      await stopIfOutdated(home);
      const started = await startServices(home, coordinatorServiceNames);
      return { ...started, ...(await withCoordinator(home, askAddresses)) };
    }),
  );
  assertInForce(flags, settingsInForce(home), url);
  await print(names.length === 0 ? 'The coordinator is already running.' : `Started ${names.join(', ')}.`);
  await print(`Its state is in ${home.root}. STUN is on UDP ports ${stunPorts.join(' and ')}.`);
  await print(`Coordinator: ${url}`);
}

export async function down(): Promise<void> {
  const wasRunning = await stopHome(coordinatorHomeAt(), 'Stopping the coordinator');
  await print(wasRunning ? 'Stopped the coordinator.' : 'The coordinator is not running.');
}

export async function status({ json }: JsonOption): Promise<void> {
  const home = coordinatorHomeAt();
  if (!existsSync(home.busFile) || !(await isSupervised(home))) {
    const cure = 'Start one with `shenasctl coordinator up`.';
    throw new ShenasError('unavailable', `No coordinator is running in ${home.root}. ${cure}`);
  }
  const supervised = await withSupervisor(home, (supervisor) => supervisor.list());
  // A silent bus is a finding to report, not a failure of this command.
  const answers = await withCoordinator(home, askEach).catch(() => null);
  answers?.pidByName.set('nats', supervised.get('nats')?.pid ?? undefined);
  const services = ['nats', ...coordinatorServiceNames].map((name) => {
    const pid = answers?.pidByName.get(name);
    const known = supervised.get(name);
    if (pid) return { name, pid, status: 'online' };
    return { name, pid: known?.pid ?? null, status: known?.alive ? 'unresponsive' : 'stopped' };
  });
  const { url = null, stunPorts = [] } = answers ?? {};
  if (json) return printJson({ url, stunPorts, services, limits: settingsInForce(home).limits });
  await print(`Address: ${url ?? 'unknown'}`);
  await print(`STUN:    ${stunPorts.join(', ') || 'unknown'}`);
  await print(`Home:    ${home.root}`);
  await print('');
  await printListing(services);
}

export function showLogs(service: string | undefined, options: Parameters<typeof logs>[1]): Promise<void> {
  return logs(service, options, coordinatorHomeAt());
}

function optionsToSettings({ stunPort, tlsCert, tlsKey, ...same }: UpOptions): Partial<Settings> {
  if (!tlsCert !== !tlsKey) {
    throw new ShenasError('invalid', '--tls-cert and --tls-key go together. Give both, or neither.');
  }
  return {
    ...same,
    ...(stunPort && { stunPorts: stunPort }),
    ...(tlsCert && tlsKey && { tls: { cert: resolve(tlsCert), key: resolve(tlsKey) } }),
  };
}

function assertInForce(flags: Partial<Settings>, inForce: Record<string, unknown>, url: string): void {
  const isMet = ([name, value]: [string, unknown]): boolean =>
    isDeepStrictEqual(value, inForce[name]) ||
    (name === 'port' && [0, Number(new URL(url).port)].includes(Number(value)));
  if (Object.entries(flags).every(isMet)) return;
  const cure = 'To change them, run `shenasctl coordinator down` first.';
  throw new ShenasError(
    'invalid',
    `The coordinator is already running at ${url} with other settings. ${cure}`,
  );
}

type Bus = Caller<CoordinatorActions, string>;

async function withCoordinator<T>(home: Home, work: (bus: Bus) => Promise<T>): Promise<T> {
  const broker = await connectBroker(home);
  try {
    return await work(brokerToCaller(broker, coordinatorActions, home.role));
  } finally {
    await broker.stop();
  }
}

async function askAddresses(bus: Bus): Promise<{ url: string; stunPorts: number[] }> {
  return { ...(await bus.call('gateway.address', {})), stunPorts: await bus.call('stun.ports', {}) };
}

async function askEach(bus: Bus): Promise<Answers> {
  const probes = coordinatorServiceNames.map(
    async (name) => [name, (await bus.probe(name, discoveryMs))?.pid] as const,
  );
  const pidByName = new Map<string, number | undefined>(await Promise.all(probes));
  return {
    pidByName,
    url: pidByName.get('gateway') ? (await bus.call('gateway.address', {})).url : null,
    stunPorts: pidByName.get('stun') ? await bus.call('stun.ports', {}) : [],
  };
}
