/** Publishes `plugins/<kind>/<name>` as the built-in repository. Does nothing when it is fresh. */
import { globSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ShenasError } from '../lib/errors.ts';
import { builtInRoot, currentBuild } from '../lib/packages/built-in.ts';
import { stampOfSources } from './source-stamp.ts';

const root = join(import.meta.dirname, '..');
const sources = [
  'plugins/**/*.*',
  'ui/**/*.*',
  'lib/{sdk,packages}/**/*.*',
  'lib/contracts/plugin-manifest.ts',
  'package-lock.json',
  'scripts/build-plugins.ts',
];

const stamp = stampOfSources(sources);
if (currentBuild(builtInRoot)?.stamp !== stamp) {
  const { buildBuiltIn } = await import('../lib/packages/build-built-in.ts');
  const folders = globSync(join(root, 'plugins/*/*/package.json')).map((manifest) => dirname(manifest));
  try {
    await buildBuiltIn(builtInRoot, folders, stamp);
    // The unsigned build of earlier releases.
    for (const name of ['plugins', 'plugins.stamp']) {
      rmSync(join(root, 'dist', name), { recursive: true, force: true });
    }
  } catch (error) {
    if (!(error instanceof ShenasError)) throw error;
    console.error(error.message);
    process.exitCode = 1;
  }
}
