import { join } from 'node:path';
import { DatabaseSync } from 'node:sqlite';
import { ShenasError } from '../../lib/errors.ts';
import type { Home } from '../../lib/home.ts';
import { waitUntil } from './wait.ts';

const sqliteBusy = 5;
const patienceMs = 5 * 60_000;

/**
 * The way to release the lock, or null if another process holds it. SQLite is Node's only way to a lock of
 * the operating system, which unlike a pid file cannot outlive a killed holder.
 */
function tryLock(home: Home, name: string): (() => void) | null {
  const file = new DatabaseSync(join(home.run, `${name}.lock`));
  try {
    // With no journal file, `down` gets its lock on a full disk too.
    file.exec('PRAGMA journal_mode = MEMORY; BEGIN IMMEDIATE');
    return () => file.close();
  } catch (error) {
    file.close();
    if (error instanceof Error && 'errcode' in error && error.errcode === sqliteBusy) return null;
    throw error;
  }
}

/** One command at a time starts or stops a home's processes. */
export async function withStackLock<T>(home: Home, work: () => Promise<T>): Promise<T> {
  let release = tryLock(home, 'stack');
  if (!release) await waitUntil(() => (release = tryLock(home, 'stack')) !== null, patienceMs);
  if (!release) {
    const message =
      'Another shenasctl is starting or stopping this home. Wait for it, or end it, and try again.';
    throw new ShenasError('unavailable', message);
  }
  try {
    return await work();
  } finally {
    release();
  }
}

export function claimForDev(home: Home, service: string): (() => void) | null {
  return tryLock(home, `dev-${service}`);
}

export function isInDev(home: Home, service: string): boolean {
  const release = claimForDev(home, service);
  release?.();
  return release === null;
}
