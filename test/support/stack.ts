import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Bus } from '../../lib/bus.ts';

/** A test, or whatever else cleans up after itself. */
export interface Scope {
  after(cleanUp: () => unknown): void;
}

interface DeviceOptions {
  env?: NodeJS.ProcessEnv;
  folder?: string;
  netns?: string;
}

export const shenasctl = join(import.meta.dirname, '..', '..', 'cli', 'shenasctl.cjs');

/** Starts a command without waiting for it. `output` grows as it prints. */
export function launch(home: string, args: string[], env = {}, input = '', netns?: string) {
  const [program = '', ...before] = [...(netns ? ['ip', 'netns', 'exec', netns] : []), process.execPath];
  const child = spawn(program, [...before, shenasctl, ...args], {
    env: { ...process.env, SHENAS_HOME: home, SHENAS_MESH_HOST: '127.0.0.1', ...env },
    stdio: [input ? 'pipe' : 'ignore', 'pipe', 'pipe'],
  });
  child.stdin?.end(input);
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const)
    child[name]?.setEncoding('utf8').on('data', (text) => (output[name] += text));
  return { child, output, finished: once(child, 'close').then(([code]) => ({ code, ...output })) };
}

/** Joins a running home's bus for `work`. Loaded on demand, since most users of this file need no bus. */
export async function onBus<T>(home: string, work: (bus: Bus) => Promise<T>) {
  const [{ withBus }, { homeAt }] = await Promise.all([
    import('../../cli/connect.ts'),
    import('../../lib/home.ts'),
  ]);
  return withBus(homeAt(home), work);
}

export async function readRows(bus: Bus, sql: string): Promise<Record<string, unknown>[]> {
  const id = crypto.randomUUID();
  await bus.call('store.openQuery', { id, sql, format: 'json' });
  const pages: { base64: string; done: boolean }[] = [];
  try {
    while (!pages.at(-1)?.done) pages.push(await bus.call('store.readQuery', { id }));
  } catch (error) {
    // A rebuild, as after forgetting, closes open queries and asks that they be run again.
    if (/no longer open/.test(String(error))) return readRows(bus, sql);
    throw error;
  }
  await bus.call('store.closeQuery', { id });
  return JSON.parse(Buffer.concat(pages.map(({ base64 }) => Buffer.from(base64, 'base64'))).toString());
}

/** A new home with nothing running. It is stopped and removed after the test `t`, or by `stop()`. */
export function createDevice(t?: Scope, { env = {}, folder = 'home', netns }: DeviceOptions = {}) {
  const scratch = mkdtempSync(join(tmpdir(), 'shenas-'));
  const home = join(scratch, folder);
  const run = (...args: string[]) => launch(home, args, env, '', netns).finished;
  async function succeed(...args: string[]) {
    const { code, stdout, stderr } = await run(...args);
    if (code !== 0) throw new Error(`shenasctl ${args.join(' ')} exited with ${code}: ${stderr}`);
    return stdout;
  }
  async function stop() {
    await succeed('down');
    rmSync(scratch, { recursive: true, force: true });
  }
  t?.after(stop);
  return {
    home,
    /** A folder for the test's own files, removed with the home. */
    scratch,
    run,
    /** The command's stdout; throws if it fails. */
    succeed,
    /** Rows as `shenasctl query --format json` gives them, without the cost of a process. */
    query: (sql: string) => onBus(home, (bus) => readRows(bus, sql)),
    status: async () => JSON.parse(await succeed('status', '--json')),
    stop,
  };
}

/** A whole running stack in a new home, on a free port. */
export async function startStack(t?: Scope, options?: DeviceOptions) {
  const device = createDevice(t, options);
  const signInLink = (await device.succeed('up', '--port', '0')).trim().split(/\s/).at(-1) ?? '';
  const token = (await device.succeed('token')).trim();
  return { ...device, signInLink, url: new URL(signInLink).origin, token };
}

/** The first truthy value of `probe`. */
export async function eventually<T>(probe: () => T | Promise<T>, what = probe.toString()) {
  const deadline = Date.now() + 60_000;
  while (Date.now() < deadline) {
    const startedAt = Date.now();
    const value = await probe();
    if (value) return value;
    // A probe that starts a process would otherwise take a core from what it waits for.
    await sleep(Math.max(50, Math.min(Date.now() - startedAt, 500)));
  }
  throw new Error(`Gave up waiting for ${what}`);
}
