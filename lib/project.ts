/** Where shenas's own files are. This code runs from its sources, or from the bundles in `dist/app`. */
import { join, sep } from 'node:path';

const bundles = join('dist', 'app');
const isBundled = import.meta.filename.endsWith('.js');
const here = import.meta.dirname + sep;

export const projectRoot = isBundled
  ? here.slice(0, here.lastIndexOf(sep + bundles + sep))
  : join(here, '..');

/** The file to start for a program, given its source's path in the project. Bundles start bundles. */
export function programFile(source: string): string {
  return isBundled ? join(projectRoot, bundles, source.replace(/\.ts$/, '.js')) : join(projectRoot, source);
}
