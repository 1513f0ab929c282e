import { existsSync } from 'node:fs';
import { connectBus, type Bus } from '../lib/bus.ts';
import { ShenasError } from '../lib/errors.ts';
import { homeAt, type Home } from '../lib/home.ts';
import { isSupervised } from './stack/pm2-home.ts';
import { needsRestart } from './stack/running-build.ts';

export async function requireRunning(home: Home): Promise<void> {
  if (!existsSync(home.busFile) || !(await isSupervised(home))) {
    const message = `shenas is not running for ${home.root}. Start it with \`shenasctl up\`.`;
    throw new ShenasError('unavailable', message);
  }
  if (!needsRestart(home)) return;
  const { startDevice } = await import('./commands/up-down.ts');
  await startDevice(home, {});
}

export async function withBus<T>(home: Home, work: (bus: Bus) => Promise<T>): Promise<T> {
  const bus = await connectBus(home);
  try {
    return await work(bus);
  } finally {
    await bus.close();
  }
}

/** For a command that needs the stack of SHENAS_HOME to be up. */
export async function withStack<T>(work: (bus: Bus) => Promise<T>): Promise<T> {
  const home = homeAt();
  await requireRunning(home);
  return withBus(home, work);
}
