import { randomBytes } from 'node:crypto';
import { chmodSync, existsSync, mkdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, join, resolve, sep } from 'node:path';
import { z } from 'zod';
import { writeFileDurably } from './durable-file.ts';
import { ShenasError } from './errors.ts';
import { systemFolders } from './system-folders.ts';

export type Role = 'device' | 'coordinator';
export type Home = ReturnType<typeof homeAt>;

/** Where one device keeps everything. */
export function homeAt(folder: string = process.env.SHENAS_HOME || defaultHomeFolder()) {
  const root = resolve(folder);
  return {
    role: 'device' as Role,
    root,
    secrets: join(root, 'secrets'),
    eventLog: join(root, 'log'),
    database: join(root, 'shenas.duckdb'),
    /** Bulk rows on their way between services. Nothing here outlives the stack. */
    staging: join(root, 'staging'),
    plugins: join(root, 'plugins'),
    state: join(root, 'state'),
    serviceLogs: join(root, 'service-logs'),
    run: join(root, 'run'),
    busFile: join(root, 'run', 'bus.json'),
  };
}

/** A coordinator keeps a home of its own inside SHENAS_HOME, so it runs beside a device or without one. */
export function coordinatorHomeAt(folder?: string): Home {
  return { ...homeAt(join(homeAt(folder).root, 'coordinator')), role: 'coordinator' };
}

/** The value of SHENAS_HOME that selects this home. */
export function selectorOf(home: Home): string {
  return home.role === 'coordinator' ? dirname(home.root) : home.root;
}

/** What comes before `up`, `down` and `logs` in a message about this home's processes. */
export function commandOf(home: Pick<Home, 'role'>): string {
  return home.role === 'coordinator' ? 'shenasctl coordinator' : 'shenasctl';
}

export function defaultHomeFolder(): string {
  return join(systemFolders().data, 'shenas');
}

export function createHome(home: Home): void {
  const { root, secrets, eventLog, staging, plugins, state, serviceLogs, run } = home;
  for (const folder of [root, secrets, eventLog, staging, plugins, state, serviceLogs, run]) {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
  }
  chmodSync(root, 0o700);
}

/** Survives a move, and differs in a copy, which has another inode and birth time. */
export function folderIdentity(folder: string): string {
  const { ino, birthtimeNs } = statSync(folder, { bigint: true });
  return `${ino}:${birthtimeNs}`;
}

const secretFile = z.object({ format: z.literal(1), secret: z.string() });

/** 32 random bytes as hex, made on first use. */
export function readSecret(home: Home, name: 'api-token' | 'bus-token' | 'device-seed'): string {
  const path = join(home.secrets, `${name}.json`);
  if (!existsSync(path)) {
    const content = JSON.stringify({ format: 1, secret: randomBytes(32).toString('hex') });
    writeFileDurably(path, content, { keepExisting: true });
  }
  const content = readFileSync(path, 'utf8');
  try {
    return secretFile.parse(JSON.parse(content)).secret;
  } catch {
    // The parser's own message would quote the secret.
    const cure = 'Put it back from a backup, or move it away to get a new one';
    throw new ShenasError('corrupt', `${path} is damaged. ${cure}.`);
  }
}

/** Written by `up` once nats-server listens. */
export const busFile = z.object({ format: z.literal(1), port: z.int() });

export function isStaged(home: Home, path: string): boolean {
  return resolve(path).startsWith(home.staging + sep);
}

export function assertStaged(home: Home, path: string): void {
  if (isStaged(home, path)) return;
  throw new ShenasError('invalid', `${path} is not a staged file. Put it under ${home.staging}.`);
}
