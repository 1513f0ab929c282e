import * as fs from 'node:fs';
import { basename, join } from 'node:path';
import { syncFolder } from '../../lib/durable-file.ts';
import { messageOf, ShenasError } from '../../lib/errors.ts';
import { createHome, homeAt, type Home } from '../../lib/home.ts';
import { withStackLock } from '../stack/lock.ts';
import { isSupervised } from '../stack/pm2-home.ts';
import { damaged, openArchive, type Sealing } from './archive.ts';
import { checkLogCopy } from './check-log.ts';
import { readManifest, type Manifest } from './manifest.ts';
import { keptFolders, walk } from './snapshot.ts';

export interface RestoreOptions {
  replace?: boolean;
  newDevice?: boolean;
  dryRun?: boolean;
}

export interface Restored extends Manifest {
  /** The folder that now has what the home held. */
  replaced: string | null;
}

/** Before a passphrase is asked for, and again before anything moves. */
export async function assertCanRestore(home: Home, { replace, dryRun }: RestoreOptions): Promise<void> {
  if (dryRun) return;
  if (await isSupervised(home)) {
    const cure = 'Stop it with `shenasctl down`, or restore into another SHENAS_HOME.';
    throw new ShenasError('invalid', `shenas is running for ${home.root}. ${cure}`);
  }
  if (!replace && heldIn(home).length > 0) {
    const cure = 'Add --replace to move that aside, or restore into another SHENAS_HOME.';
    throw new ShenasError('invalid', `${home.root} already holds a device. ${cure}`);
  }
}

/** The home's own files are touched only once the whole backup is unpacked, verified and on disk. */
export async function restore(
  home: Home,
  file: string,
  options: RestoreOptions & Sealing,
): Promise<Restored> {
  const unpackInto = await openArchive(file, options);
  let made = makeFolders(home);
  const draft = fs.mkdtempSync(join(home.staging, 'restore-'));
  try {
    await unpackInto(draft);
    const manifest = await checkDraft(draft, file, options.signal);
    if (options.dryRun) return { ...manifest, replaced: null };
    if (options.newDevice) fs.rmSync(join(homeAt(draft).secrets, 'device-seed.json'), { force: true });
    await flush(draft, options.signal);
    fs.mkdirSync(home.run, { recursive: true, mode: 0o700 });
    return await withStackLock(home, async () => {
      await assertCanRestore(home, options);
      made = [];
      return { ...manifest, replaced: swapIn(home, draft) };
    });
  } finally {
    fs.rmSync(draft, { recursive: true, force: true });
    for (const folder of made) if (isEmpty(folder)) fs.rmdirSync(folder);
  }
}

/** Those that were not there, the innermost first. */
function makeFolders({ root, staging }: Home): string[] {
  const missing = [staging, root].filter((folder) => !fs.existsSync(folder));
  try {
    fs.mkdirSync(staging, { recursive: true, mode: 0o700 });
  } catch (error) {
    const cure = 'Set SHENAS_HOME to a folder that you can write to.';
    throw new ShenasError('invalid', `Cannot restore into ${root} (${messageOf(error)}). ${cure}`);
  }
  return missing;
}

async function checkDraft(draft: string, file: string, signal: AbortSignal): Promise<Manifest> {
  const manifest = readManifest(draft, file);
  const { events } = await checkLogCopy(homeAt(draft).eventLog, signal).catch((error: unknown) => {
    throw error instanceof ShenasError ? damaged(file, error.message) : error;
  });
  if (events !== manifest.events) throw damaged(file, `it holds ${events} of ${manifest.events} events`);
  return manifest;
}

/** After all the files are written, which is far quicker than a flush with each. */
async function flush(draft: string, signal: AbortSignal): Promise<void> {
  createHome(homeAt(draft));
  for (const [path, stats] of walk(draft)) {
    signal.throwIfAborted();
    if (stats.isDirectory()) syncFolder(join(draft, path));
    else {
      await using file = await fs.promises.open(join(draft, path), 'r+');
      await file.sync();
    }
  }
}

function swapIn(home: Home, draft: string): string | null {
  const held = heldIn(home);
  const stamp = new Date().toISOString().replace(/[-:.]/g, '');
  const aside = held.length > 0 ? join(home.root, `replaced-${stamp}`) : null;
  if (aside) {
    fs.mkdirSync(aside, { mode: 0o700 });
    for (const name of held) fs.renameSync(join(home.root, name), join(aside, name));
  }
  for (const name of keptFolders) fs.renameSync(join(draft, name), join(home.root, name));
  createHome(home);
  syncFolder(home.root);
  return aside;
}

function heldIn({ root, database }: Home): string[] {
  return [...keptFolders, basename(database), `${basename(database)}.wal`].filter(
    (name) => fs.existsSync(join(root, name)) && !isEmpty(join(root, name)),
  );
}

/** A link to an empty folder is not: no folder can be renamed over it. */
function isEmpty(path: string): boolean {
  return fs.lstatSync(path).isDirectory() && fs.readdirSync(path).length === 0;
}
