/** Starting and stopping a home's processes. The caller holds the stack lock. */
import { mkdirSync, rmSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { brokerToCaller, connectBroker } from '../../lib/bus.ts';
import { commandOf, type Home } from '../../lib/home.ts';
import { keepHouse } from '../../lib/housekeeping.ts';
import { defaultPort, readServing, writeServing, type Serving } from '../../lib/serving.ts';
import { interruption } from '../interrupt.ts';
import { clearLeftovers } from './leftovers.ts';
import { isInDev } from './lock.ts';
import { findNatsServer } from './nats-binary.ts';
import { announceNats, configureNats } from './nats-config.ts';
import { isSupervised } from './pm2-home.ts';
import { recordBuild } from './running-build.ts';
import { isListening } from './sockets.ts';
import { watchStart } from './start-watch.ts';
import { SupervisorDied, withSupervisor, type ProcessName, type Supervisor } from './supervisor.ts';
import { swarms, type SwarmService } from './swarms.ts';
import { waitUntil } from './wait.ts';

export interface Started {
  names: ProcessName[];
  /** Stops what this start started, and nothing else. */
  undo(): Promise<void>;
}

export interface StartOptions {
  port?: number;
  /** A gateway that serves otherwise is restarted. */
  serving?: Serving;
  interrupted?: AbortSignal;
}

const devExitMs = 20_000;

/** Returns when every one of `services` answers. A failure leaves things as they were. */
export async function startServices(
  home: Home,
  services: readonly SwarmService[],
  { port, serving, interrupted = interruption() }: StartOptions = {},
): Promise<Started> {
  process.env.SHENAS_NATS_SERVER = findNatsServer();
  const cold = !(await isSupervised(home));
  if (cold) await prepareColdStart(home);
  const names: ProcessName[] = [];
  const undo = async (): Promise<void> => {
    if (cold) await stopStack(home);
    else if (names.length > 0) await withSupervisor(home, (pm2) => removeInReverse(pm2, names));
  };
  try {
    await withSupervisor(home, async (supervisor) => {
      const awaitReady = await watchStart(supervisor, names, interrupted, commandOf(home));
      const known = await supervisor.list();
      const revive = async (name: ProcessName, env?: Record<string, string>): Promise<void> => {
        if (known.get(name)?.alive || isInDev(home, name)) return;
        if (known.has(name)) await supervisor.remove(name);
        await supervisor.start(name, env);
        names.push(name);
      };
      const natsPort = await configureNats(home);
      await revive('nats');
      await awaitReady('nats', () => isListening({ host: '127.0.0.1', port: natsPort }));
      announceNats(home, natsPort);

      const SHENAS_PORT = String(
        port ?? known.get('gateway')?.settings.SHENAS_PORT ?? (process.env.SHENAS_PORT || defaultPort),
      );
      if (serving && !isDeepStrictEqual(serving, readServing(home))) {
        await supervisor.remove('gateway');
        known.delete('gateway');
        writeServing(home, serving);
      }
      for (const name of services) await revive(name, name === 'gateway' ? { SHENAS_PORT } : {});
      const broker = await connectBroker(home);
      try {
        const bus = brokerToCaller(broker, {}, home.role);
        for (const name of services) await awaitReady(name, async () => (await bus.probe(name)) !== null);
      } finally {
        await broker.stop();
      }
    });
  } catch (error) {
    await undo();
    throw error;
  }
  return { names, undo };
}

export async function stopStack(home: Home): Promise<void> {
  const { serviceNames } = swarms[home.role];
  // Its absence tells every `shenasctl dev` to end.
  rmSync(home.busFile, { force: true });
  await waitUntil(() => !serviceNames.some((name) => isInDev(home, name)), devExitMs);
  if (await isSupervised(home)) {
    try {
      await withSupervisor(home, (supervisor) => removeInReverse(supervisor, ['nats', ...serviceNames]));
    } catch (error) {
      if (!(error instanceof SupervisorDied)) throw error;
    }
  }
  await clearLeftovers(home);
  writeServing(home, {});
}

async function removeInReverse(supervisor: Supervisor, names: readonly ProcessName[]): Promise<void> {
  for (const name of names.toReversed()) await supervisor.remove(name);
}

async function prepareColdStart(home: Home): Promise<void> {
  await stopStack(home);
  recordBuild(home);
  rmSync(home.staging, { recursive: true, force: true });
  // A command that waits for the lock may have made it again already.
  mkdirSync(home.staging, { recursive: true, mode: 0o700 });
  await keepHouse(home);
}
