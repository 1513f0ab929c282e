import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { serviceNames, type ServiceName } from '../../lib/contracts/index.ts';
import { sourceOfService } from '../../lib/ecosystems.ts';
import { ShenasError } from '../../lib/errors.ts';
import { homeAt, type Home } from '../../lib/home.ts';
import { hasSources, projectRoot } from '../../lib/project.ts';
import { requireRunning } from '../connect.ts';
import { interruption } from '../interrupt.ts';
import { startServices } from '../stack/lifecycle.ts';
import { claimForDev, withStackLock } from '../stack/lock.ts';
import { appNamed, withSupervisor } from '../stack/supervisor.ts';
import { gatewayPort } from '../stack/upgrade.ts';
import { waitUntil } from '../stack/wait.ts';

const exitMs = 15_000;

export async function dev(name: string, { inspectPort }: { inspectPort: number }): Promise<void> {
  if (!hasSources) {
    const cure = 'Run it in a clone of the repository.';
    throw new ShenasError(
      'invalid',
      `\`shenasctl dev\` needs the sources, and ${projectRoot} has none. ${cure}`,
    );
  }
  const service = serviceNames.find((known) => known === name);
  if (!service) {
    throw new ShenasError(
      'not-found',
      `There is no service ${name}. Choose one of: ${serviceNames.join(', ')}.`,
    );
  }
  const home = homeAt();
  await requireRunning(home);
  const interrupted = interruption();
  const { release, port } = await withStackLock(home, () => takeOut(home, service));
  console.error(`${service} runs here now, and restarts when you save. Ctrl-C gives it back to pm2.`);
  try {
    await runInForeground(
      service,
      { port, inspectPort },
      () => interrupted.aborted || !existsSync(home.busFile),
    );
  } finally {
    release();
    await withStackLock(home, () => giveBack(home, service, port));
  }
}

async function takeOut(home: Home, service: ServiceName): Promise<{ release(): void; port?: number }> {
  const release = claimForDev(home, service);
  if (!release)
    throw new ShenasError('invalid', `Another \`shenasctl dev\` runs ${service}. End that one first.`);
  const port = service === 'gateway' ? await gatewayPort(home) : undefined;
  await withSupervisor(home, (supervisor) => supervisor.remove(service));
  return { release, port };
}

async function runInForeground(
  service: ServiceName,
  { port, inspectPort }: { port?: number; inspectPort: number },
  shouldEnd: () => boolean,
): Promise<void> {
  const { args } = appNamed(service);
  const source = [join(projectRoot, sourceOfService(service)), ...args.slice(-1)];
  const flags = ['--watch', '--watch-preserve-output', `--inspect=127.0.0.1:${inspectPort}`];
  const watcher = spawn(process.execPath, [...flags, ...source], {
    cwd: projectRoot,
    env: port === undefined ? process.env : { ...process.env, SHENAS_PORT: String(port) },
    stdio: ['ignore', 'inherit', 'inherit'],
    // Its own process group, so that the watcher and the service under it can be ended together.
    detached: true,
  });
  await once(watcher, 'spawn');
  const hasEnded = (): boolean => watcher.exitCode !== null || watcher.signalCode !== null;
  await waitUntil(() => hasEnded() || shouldEnd(), Infinity);
  watcher.kill('SIGTERM');
  // A service paused in the debugger does not hear a polite signal.
  if (!(await waitUntil(hasEnded, exitMs)) && watcher.pid) process.kill(-watcher.pid, 'SIGKILL');
}

async function giveBack(home: Home, service: ServiceName, port: number | undefined): Promise<void> {
  if (!existsSync(home.busFile)) return console.error('shenas was stopped.');
  // The Ctrl-C that ended the session must not also abort this start.
  await startServices(home, [service], { port, interrupted: new AbortController().signal });
  console.error(`${service} is back under pm2.`);
}
