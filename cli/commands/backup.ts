import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { homeAt } from '../../lib/home.ts';
import type { JsonOption } from '../arguments.ts';
import { assertIsArchive } from '../backup/archive.ts';
import { assertCanBackUp, backUp } from '../backup/back-up.ts';
import { readPassphrase, type PassphraseOption } from '../backup/passphrase.ts';
import { assertCanRestore, restore as restoreHome, type RestoreOptions } from '../backup/restore.ts';
import { interruption } from '../interrupt.ts';
import { advise, printLines } from '../lines.ts';
import { counted, printJson, withProgress } from '../output.ts';

type Options = JsonOption & PassphraseOption;

const shortPassphrase = 12;

export async function backup(given: string, options: Options & { replace?: boolean }): Promise<void> {
  const [home, file] = [homeAt(), resolve(given)];
  assertCanBackUp(home, file, options);
  const passphrase = await readPassphrase(options, { isNew: true });
  const manifest = await withProgress('Backing up', () =>
    backUp(home, file, { passphrase, signal: interruption() }),
  );
  if (passphrase.length < shortPassphrase) {
    advise('A passphrase this short can be guessed by whoever gets the file. Five random words are safer.');
  }
  const bytes = statSync(file).size;
  if (options.json) return printJson({ file, bytes, ...manifest });
  await printLines([
    `Backed up ${counted(manifest.events, 'event')} to ${file} (${(bytes / 1e6).toFixed(1)} MB).`,
    'Nothing can open it without the passphrase, so keep that somewhere else.',
  ]);
}

export async function restore(given: string, options: Options & RestoreOptions): Promise<void> {
  const [home, file] = [homeAt(), resolve(given)];
  assertIsArchive(file);
  await assertCanRestore(home, options);
  const passphrase = await readPassphrase(options, { isNew: false });
  const restored = await withProgress(options.dryRun ? 'Checking the backup' : 'Restoring', () =>
    restoreHome(home, file, { ...options, passphrase, signal: interruption() }),
  );
  if (options.json) return printJson({ home: home.root, ...restored });
  const what = `${counted(restored.events, 'event')}, as of ${restored.createdAt.slice(0, 16).replace('T', ' ')} UTC`;
  if (options.dryRun) return printLines([`${file} is intact: ${what}. Nothing was restored.`]);
  await printLines([
    `Restored ${what}, into ${home.root}. The log is intact.`,
    ...(restored.replaced ? [`What the home held is now in ${restored.replaced}.`] : []),
    options.newDevice
      ? 'Start it with `shenasctl up`. It is a new device, so pair it with your others again.'
      : 'Start it with `shenasctl up`. Your other devices will send what has happened since.',
  ]);
}
