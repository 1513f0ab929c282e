/**
 * An installed plugin is the folder `<kind>/<name>`: its files, and three dotfiles that no package can hold.
 * They are the archive, its signature, and a receipt (format 1) of how it came here.
 */
import { lstatSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import type { PluginId } from '../../lib/contracts/plugin-manager.ts';
import { sha256 } from '../../lib/device-key.ts';
import { syncFolder } from '../../lib/durable-file.ts';
import { toJsonBytes } from '../../lib/packages/json.ts';
import { describe, version } from '../../lib/packages/package-json.ts';
import { openSigned, openUnsigned, type Contents, type Package } from './package.ts';

const kept = { archive: '.archive', signature: '.signature', receipt: '.receipt' };
/** The Finder leaves this in any folder that it shows. It is never loaded. */
const ignored = '.DS_Store';

const receiptFile = z.object({
  format: z.literal(1),
  version,
  origin: z.enum(['built-in', 'repository', 'dev']),
  fingerprint: z.string().nullable(),
  repository: z.string().nullable(),
  permissions: z.array(z.string()),
  addedAt: z.iso.datetime().nullable(),
});
export type Receipt = z.infer<typeof receiptFile>;

export interface Installation {
  package: Package;
  receipt: Receipt;
}

export type Inspection =
  | { receipt: Receipt; contents: Contents; fault: null }
  | { receipt: Receipt | null; contents: null; fault: string };

export function writePluginFolder(folder: string, { package: opened, receipt }: Installation): void {
  const files = new Map(opened.files)
    .set(kept.archive, opened.archive)
    .set(kept.receipt, toJsonBytes(receipt));
  if (opened.signature) files.set(kept.signature, opened.signature);
  mkdirSync(folder, { recursive: true });
  for (const [name, content] of files) {
    writeFileSync(join(folder, name), content, { flag: 'wx', mode: 0o600, flush: true });
  }
  syncFolder(folder);
}

/** Checks the files against the kept archive, and that against its signature. Trust in the key is not its part. */
export function inspect(folder: string, id: PluginId): Inspection {
  const receipt = readReceipt(folder);
  const stopped = (fault: string): Inspection => ({ receipt, contents: null, fault });
  if (!receipt) {
    return stopped(
      isUnsignedFolder(folder) ? 'It is not signed.' : 'The record of its installation is damaged.',
    );
  }
  const contents = openKept(folder, id, receipt)?.contents;
  if (!contents) return stopped('Its archive or signature has changed since it was installed.');
  const fault = differenceFrom(contents.files, folder);
  return fault ? stopped(`${fault} since it was installed.`) : { receipt, contents, fault: null };
}

/** The package as it was installed, if the kept copy is still that. */
export function openKept(folder: string, { kind, name }: PluginId, receipt: Receipt): Package | null {
  const release = { kind, name, version: receipt.version };
  const archive = readPlain(join(folder, kept.archive));
  const signature = readPlain(join(folder, kept.signature));
  if (!archive) return null;
  try {
    if (receipt.origin === 'dev') {
      const opened = openUnsigned(archive, folder);
      return describe(opened.contents) === describe(release) ? opened : null;
    }
    if (!signature) return null;
    return openSigned({ archive, signature }, release, (fingerprint) => {
      if (fingerprint !== receipt.fingerprint) throw new Error('signed by another key');
    });
  } catch {
    return null;
  }
}

export function differenceFrom(hashes: Contents['files'], folder: string): string | null {
  const own = [...Object.values(kept), ignored];
  const added = namesIn(folder).find((name) => !own.includes(name) && !Object.hasOwn(hashes, name));
  if (added) return `${JSON.stringify(added)} has been added`;
  for (const [name, hash] of Object.entries(hashes)) {
    const content = readPlain(join(folder, name));
    if (!content) return `${name} has been removed or replaced`;
    if (sha256(content) !== hash) return `${name} has changed`;
  }
  return null;
}

/** As releases before signatures installed it, or as somebody copied it in. */
export function isUnsignedFolder(folder: string): boolean {
  return !namesIn(folder).some((name) => Object.values(kept).includes(name));
}

export function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch {
    return [];
  }
}

function readReceipt(folder: string): Receipt | null {
  try {
    return receiptFile.parse(JSON.parse(String(readPlain(join(folder, kept.receipt)))));
  } catch {
    return null;
  }
}

function readPlain(path: string): Buffer | null {
  try {
    return lstatSync(path).isFile() ? readFileSync(path) : null;
  } catch {
    return null;
  }
}
