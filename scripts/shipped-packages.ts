import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { projectRoot } from '../lib/project.ts';

interface Locked {
  version: string;
  license?: string;
  dev?: boolean;
  optional?: boolean;
}

/** The installed packages of the lock file that the product runs on. */
export function shippedPackages(): (Locked & { path: string })[] {
  const lock = JSON.parse(readFileSync(join(projectRoot, 'package-lock.json'), 'utf8'));
  return Object.entries<Locked>(lock.packages)
    .map(([path, locked]) => ({ path, ...locked }))
    .filter(({ path, version, dev }) => path.startsWith('node_modules/') && version && !dev)
    .filter(({ path }) => existsSync(join(projectRoot, path)));
}
