/** Where shenas's own files are. This code runs from its sources, or from the bundles in `dist/app`. */
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, sep } from 'node:path';

const bundles = join('dist', 'app');
const isBundled = import.meta.filename.endsWith('.js');
const here = import.meta.dirname + sep;

export const projectRoot = isBundled
  ? here.slice(0, here.lastIndexOf(sep + bundles + sep))
  : join(here, '..');

/** An installed package has only what was built. */
export const hasSources = existsSync(join(projectRoot, 'lib'));

export const sdkFolder = join(projectRoot, hasSources ? 'lib' : 'dist', 'sdk');

/** The file to start for a program, given its source's path in the project. Bundles start bundles. */
export function programFile(source: string): string {
  return isBundled ? join(projectRoot, bundles, source.replace(/\.ts$/, '.js')) : join(projectRoot, source);
}

/** Where npm put a dependency, if it did: beside an installed shenas as often as inside it. */
export function packageFolder(name: string): string | undefined {
  const searched = createRequire(join(projectRoot, 'package.json')).resolve.paths(name) ?? [];
  return searched.map((folder) => join(folder, name)).find((folder) => existsSync(folder));
}
