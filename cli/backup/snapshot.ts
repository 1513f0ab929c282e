/**
 * A copy of a home as it was at one instant, made while its services go on writing. It is what a power cut at
 * that instant would have left, and every service can start from that.
 */
import * as fs from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { hasCode, ShenasError } from '../../lib/errors.ts';

/** The database is made again from the log. */
export const keptFolders = ['secrets', 'state', 'plugins', 'log'];

const leftOut = [
  // These belong to one machine. And a token that is revoked later must not come back with a restore.
  /^secrets\/(api-token\.json|bus-token\.json|tokens\.json|tls\.pem)$/,
  /^state\/(own-log|gateway-port)\.json$/,
  /^(secrets|state|log)\/.*\.draft$/,
  // Payloads are many and never change, so they are added once the instant is fixed.
  /^log\/\w+\/payloads\//,
];
const patienceMs = 60_000;

export async function takeSnapshot(root: string, copy: string, signal: AbortSignal): Promise<void> {
  await copyUntilStill(root, copy, signal);
  for (const log of fs.readdirSync(join(copy, 'log')).filter((name) => /^[0-9a-f]{32}$/.test(name))) {
    const headers = unlessGone(() => fs.readFileSync(join(copy, 'log', log, 'headers.log'), 'latin1')) ?? '';
    const events = headers.split('\n').length - 1;
    for (let seq = 1; seq <= events; seq++) {
      const path = join('log', log, 'payloads', `${seq}.parquet`);
      unlessGone(() => linkOrCopy(join(root, path), join(copy, path)));
    }
  }
}

/** The files and folders under `root`, with `/` in their paths. A folder comes before what it holds. */
export function* walk(
  root: string,
  isSkipped: (path: string) => boolean = () => false,
  folder = '',
): Generator<[string, fs.BigIntStats]> {
  for (const name of unlessGone(() => fs.readdirSync(join(root, folder))) ?? []) {
    const path = folder + name;
    const stats = !isSkipped(path) && fs.statSync(join(root, path), { bigint: true, throwIfNoEntry: false });
    if (!stats || !(stats.isFile() || stats.isDirectory())) continue;
    yield [path, stats];
    if (stats.isDirectory() && !isSkipped(`${path}/`)) yield* walk(root, isSkipped, `${path}/`);
  }
}

/** When two looks in a row agree, there was an instant between them at which every file was as it was copied. */
async function copyUntilStill(root: string, copy: string, signal: AbortSignal): Promise<void> {
  const deadline = Date.now() + patienceMs;
  for (let copied = new Map<string, string>(); Date.now() < deadline; await sleep(0)) {
    signal.throwIfAborted();
    const found = stampsIn(root);
    const gone = [...copied.keys()].filter((path) => !found.has(path));
    const changed = [...found].filter(([path, stamp]) => copied.get(path) !== stamp);
    if (gone.length + changed.length === 0) return;
    for (const path of gone) fs.rmSync(join(copy, path), { recursive: true, force: true });
    for (const [path, stamp] of changed) {
      if (stamp === 'folder') fs.mkdirSync(join(copy, path), { recursive: true, mode: 0o700 });
      else unlessGone(() => fs.copyFileSync(join(root, path), join(copy, path)));
    }
    copied = found;
  }
  throw new ShenasError(
    'unavailable',
    `${root} never stood still for a moment. Try again after the import or sync.`,
  );
}

function stampsIn(root: string): Map<string, string> {
  const isSkipped = (path: string): boolean =>
    !keptFolders.includes(path.split('/')[0]!) || leftOut.some((pattern) => pattern.test(path));
  const stamps = new Map<string, string>();
  for (const [path, stats] of walk(root, isSkipped)) {
    stamps.set(path, stats.isDirectory() ? 'folder' : `${stats.ino} ${stats.size} ${stats.ctimeNs}`);
  }
  return stamps;
}

/** A link takes no room, and keeps a payload that is erased meanwhile. Not every file system has links. */
function linkOrCopy(from: string, to: string): void {
  try {
    fs.linkSync(from, to);
  } catch {
    fs.copyFileSync(from, to);
  }
}

function unlessGone<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (hasCode(error, 'ENOENT')) return undefined;
    throw error;
  }
}
