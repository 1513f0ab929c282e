/** Runs the quick tests, or with `--slow` those under test/slow. Further arguments go to `node --test`. */
import { spawnSync } from 'node:child_process';
import { globSync } from 'node:fs';
import { join } from 'node:path';
import { compileCache } from '../lib/user-cache.ts';

const args = process.argv.slice(2);
const slow = args.includes('--slow');
const root = join(import.meta.dirname, '..');
const files = globSync('test/**/*.test.ts', { cwd: root }).filter(
  (file) => file.startsWith(join('test', 'slow', '/')) === slow,
);
const options = [
  // More than there are cores: a test of real processes spends much of its time waiting for them.
  `--test-concurrency=${slow ? 3 : 4}`,
  '--test-timeout=600000',
  ...args.filter((arg) => arg !== '--slow'),
];
const { status } = spawnSync(process.execPath, ['--test', ...options, ...files.toSorted()], {
  cwd: root,
  // Every test file is a process, and would strip the types of the same sources and compile them again.
  env: { NODE_COMPILE_CACHE: compileCache, ...process.env },
  stdio: 'inherit',
});
process.exitCode = status ?? 1;
