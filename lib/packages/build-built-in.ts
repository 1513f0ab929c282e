import { randomUUID } from 'node:crypto';
import { mkdirSync, readdirSync, rmSync, statSync, utimesSync, chmodSync } from 'node:fs';
import { join } from 'node:path';
import { writeFileDurably } from '../durable-file.ts';
import { builtInKeyPath, currentBuild, currentFile } from './built-in.ts';
import { bundlePlugin } from './bundle.ts';
import { generateKeyFiles, parsePrivateKey } from './keys.ts';
import { publishBundle } from './publish.ts';

/** Far longer than a home takes to read a build, or another build to finish. */
const keepReplacedMs = 10 * 60_000;

/** Signs with a key that exists only during this call. */
export async function buildBuiltIn(root: string, sourceFolders: string[], stamp: string): Promise<void> {
  const bundles = await Promise.all(sourceFolders.map(bundlePlugin));
  const { privateText, publicText } = generateKeyFiles();
  const key = parsePrivateKey(privateText);
  const build = `build-${randomUUID().slice(0, 8)}`;
  const repository = join(root, build);
  mkdirSync(join(repository, '-'), { recursive: true });
  for (const bundle of bundles) await publishBundle(bundle, { repository, key });
  writeReadable(join(repository, builtInKeyPath), publicText);

  const replaced = currentBuild(root);
  if (replaced) utimesSync(replaced.folder, new Date(), new Date());
  writeReadable(join(root, currentFile), JSON.stringify({ format: 1, build, stamp }));
  for (const name of readdirSync(root).filter((one) => one.startsWith('build-') && one !== build)) {
    const touchedMs = statSync(join(root, name), { throwIfNoEntry: false })?.mtimeMs ?? 0;
    if (Date.now() - touchedMs > keepReplacedMs) rmSync(join(root, name), { recursive: true, force: true });
  }
}

function writeReadable(path: string, content: string): void {
  writeFileDurably(path, content);
  chmodSync(path, 0o644);
}
