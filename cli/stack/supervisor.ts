/** The home's private pm2 daemon, behind promises. */
import type { EventEmitter } from 'node:events';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import type { ProcessDescription, StartOptions } from 'pm2';
import { ShenasError } from '../../lib/errors.ts';
import { commandOf, type Home, type Role } from '../../lib/home.ts';
import { projectRoot } from '../../lib/project.ts';
import { isSupervised, pointPm2At } from './pm2-home.ts';
import { swarms, type SwarmService } from './swarms.ts';

export type ProcessName = 'nats' | SwarmService;

export interface Supervised {
  pid: number | null;
  /** Running, or about to be started again by pm2. */
  alive: boolean;
  /** The SHENAS_ variables that it was started with. */
  settings: Record<string, string>;
}

export interface Watcher {
  output(name: string, text: string): void;
  exit(name: string, code: number): void;
}

export interface Supervisor {
  list(): Promise<Map<string, Supervised>>;
  start(name: ProcessName, env?: Record<string, string>): Promise<void>;
  /** Stops the process and forgets it. */
  remove(name: ProcessName): Promise<void>;
  watch(watcher: Watcher): Promise<void>;
}

interface Pm2Message {
  process: { name: string; exit_code: number };
  event?: string;
  data: string;
}

export class SupervisorDied extends ShenasError {}

const lookMs = 1_000;
const load = createRequire(join(projectRoot, 'package.json'));

export function appNamed(name: ProcessName, role: Role = 'device'): StartOptions & { args: string[] } {
  const { pm2File } = swarms[role];
  const { apps } = load(`./${pm2File}`) as { apps: (StartOptions & { args: string[] })[] };
  const app = apps.find((candidate) => candidate.name === name);
  if (!app) throw new Error(`${pm2File} has no app named ${name}. Add it.`);
  return app;
}

/** Starts the daemon if there is none. */
export async function withSupervisor<T>(
  home: Home,
  work: (supervisor: Supervisor) => Promise<T>,
): Promise<T> {
  pointPm2At(home);
  // A client of its own each time: it makes pm2's folder, which a stop earlier in this process has removed.
  const pm2 = new (load('pm2') as { custom: new () => typeof import('pm2') }).custom();
  await promisify((done: (error: Error) => void) => pm2.connect(done))();

  async function list(): Promise<Map<string, Supervised>> {
    const described = await promisify(pm2.list.bind(pm2))();
    return new Map(described.map((description) => [description.name ?? '', summarise(description)]));
  }

  async function start(name: ProcessName, env: Record<string, string> = {}): Promise<void> {
    const app = appNamed(name, home.role);
    await promisify((done: (error: Error) => void) =>
      pm2.start({ ...app, env: { ...app.env, ...env } }, done),
    )();
  }

  async function remove(name: ProcessName): Promise<void> {
    if ((await list()).has(name)) await promisify(pm2.delete.bind(pm2))(name);
  }

  async function watch(watcher: Watcher): Promise<void> {
    const events: EventEmitter = await promisify(pm2.launchBus.bind(pm2))();
    for (const stream of ['log:out', 'log:err']) {
      events.on(stream, ({ process, data }: Pm2Message) => watcher.output(process.name, data));
    }
    events.on('process:event', ({ process, event }: Pm2Message) => {
      if (event === 'exit') watcher.exit(process.name, process.exit_code);
    });
  }

  const done = new AbortController();
  try {
    return await Promise.race([work({ list, start, remove, watch }), failOnDeath(home, done.signal)]);
  } finally {
    done.abort();
    const left = new Promise((resolve) =>
      (pm2.disconnect as (done: (value: unknown) => void) => void)(resolve),
    );
    await Promise.race([left, sleep(lookMs, null, { ref: false })]);
  }
}

/** pm2's client waits for ever for the answer of a daemon that has died. */
async function failOnDeath(home: Home, signal: AbortSignal): Promise<never> {
  do await sleep(lookMs, null, { signal });
  while (await isSupervised(home));
  throw new SupervisorDied('unavailable', `The pm2 daemon has died. Run \`${commandOf(home)} up\`.`);
}

function summarise({ pid, pm2_env: settings }: ProcessDescription): Supervised {
  const status = settings?.status ?? 'stopped';
  return {
    pid: status === 'online' && pid ? pid : null,
    alive: ['online', 'launching', 'waiting restart'].includes(status),
    settings: Object.fromEntries(
      Object.entries(settings ?? {}).flatMap(([name, value]) =>
        name.startsWith('SHENAS_') ? [[name, String(value)]] : [],
      ),
    ),
  };
}
