/**
 * The built-in repository. Each build is a whole repository in a folder of its own, with the public half of the
 * key that signed it; `current.json` names the build in use. Replacing that one file swaps key and packages
 * together, under homes that may be reading them.
 */
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { projectRoot } from '../project.ts';

export const builtInRoot = join(projectRoot, 'dist', 'repository');
export const currentFile = 'current.json';
export const builtInKeyPath = '-/key.pub';

export interface Build {
  folder: string;
  /** Of the sources that it was built from. */
  stamp: string;
}

/** Read without a schema library, which would double the time that a fresh build takes to check. */
export function currentBuild(root: string): Build | null {
  try {
    const { format, build, stamp } = JSON.parse(readFileSync(join(root, currentFile), 'utf8'));
    const folder = join(root, build);
    return format === 1 && existsSync(join(folder, builtInKeyPath)) ? { folder, stamp } : null;
  } catch {
    return null;
  }
}
