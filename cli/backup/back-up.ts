import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { messageOf, ShenasError } from '../../lib/errors.ts';
import type { Home } from '../../lib/home.ts';
import { writeArchive, type Sealing } from './archive.ts';
import { checkLogCopy } from './check-log.ts';
import { writeManifest, type Manifest } from './manifest.ts';
import { takeSnapshot } from './snapshot.ts';

/** Before a passphrase is asked for. */
export function assertCanBackUp(home: Home, file: string, { replace }: { replace?: boolean }): void {
  if (!fs.existsSync(home.eventLog)) {
    throw new ShenasError('not-found', `${home.root} holds no log to back up. Check SHENAS_HOME.`);
  }
  let found: fs.Stats | undefined;
  try {
    fs.accessSync(dirname(file), fs.constants.W_OK);
    found = fs.statSync(file, { throwIfNoEntry: false });
  } catch (error) {
    throw cannotWrite(file, error);
  }
  if (found && !found.isFile()) {
    throw new ShenasError('invalid', `${file} is not a file. Name the file to write, such as shenas.age.`);
  }
  if (found && !replace)
    throw new ShenasError('invalid', `${file} exists. Name a new file, or add --replace.`);
}

/** It needs no service, so it works whether the stack is up, down or broken. */
export async function backUp(home: Home, file: string, sealing: Sealing): Promise<Manifest> {
  fs.mkdirSync(home.staging, { recursive: true, mode: 0o700 });
  const copy = fs.mkdtempSync(join(home.staging, 'backup-'));
  try {
    const manifest = await copyAndCheck(home, copy, sealing.signal);
    writeManifest(copy, manifest);
    await writeArchive(copy, file, sealing);
    return manifest;
  } catch (error) {
    sealing.signal.throwIfAborted();
    throw error instanceof ShenasError ? error : cannotWrite(file, error);
  } finally {
    fs.rmSync(copy, { recursive: true, force: true });
  }
}

async function copyAndCheck(home: Home, copy: string, signal: AbortSignal): Promise<Manifest> {
  // An erasure just after the instant takes a payload that the copy needs. Damage is what shows every time.
  for (let triesLeft = 2; ; triesLeft--) {
    await takeSnapshot(home.root, copy, signal);
    const createdAt = new Date().toISOString();
    try {
      return { createdAt, events: (await checkLogCopy(join(copy, 'log'), signal)).events };
    } catch (error) {
      if (!(error instanceof ShenasError)) throw error;
      const cure = 'No backup was written. Keep your earlier ones, and run `shenasctl log verify`.';
      if (triesLeft === 0) throw new ShenasError('corrupt', `${error.message}. ${cure}`);
    }
    for (const name of fs.readdirSync(copy)) fs.rmSync(join(copy, name), { recursive: true });
  }
}

function cannotWrite(file: string, cause: unknown): ShenasError {
  const cure = 'Choose a folder that exists and that you can write to, on a disk with room.';
  return new ShenasError('invalid', `Cannot back up to ${file} (${messageOf(cause)}). ${cure}`, { cause });
}
