import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { ShenasError } from './errors.ts';

/** An optional dependency, which npm may have dropped without a word. */
export interface PinnedPackage {
  name: string;
  version: string;
  /** The npm prefix that keeps the fetched copy. */
  cache: string;
  /** The file that is wanted from the package, if it is installed under this npm prefix. */
  installedUnder(prefix: string): string | undefined;
  cure: string;
}

/** The wanted file in the cache. A package that is not there yet is fetched, without its install scripts. */
export function fetchOnce({ name, version, cache, installedUnder, cure }: PinnedPackage): string {
  const cached = installedUnder(cache);
  if (cached) return cached;
  console.error(`Fetching ${name} ${version} from npm into ${cache}, once...`);
  mkdirSync(dirname(cache), { recursive: true });
  // Fetched aside and renamed, so that a start running at the same time never sees half of it.
  const draft = mkdtempSync(`${cache}-draft-`);
  try {
    const flags = ['--ignore-scripts', '--no-save', '--no-audit', '--no-fund', '--loglevel=error'];
    const npm = spawnSync('npm', ['install', ...flags, '--prefix', draft, `${name}@${version}`], {
      encoding: 'utf8',
    });
    if (npm.status === 0 && !installedUnder(cache)) {
      rmSync(cache, { recursive: true, force: true });
      renameSync(draft, cache);
    }
    const file = installedUnder(cache);
    if (file) return file;
    const cause = npm.error?.message ?? npm.stderr.trim().split('\n')[0];
    throw new ShenasError('unavailable', `Could not fetch ${name} (${cause}). ${cure}`);
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
}
