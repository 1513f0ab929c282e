import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, realpathSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { messageOf, ShenasError } from '../lib/errors.ts';
import { defaultHomeFolder } from '../lib/home.ts';
import { instantToLocalDate } from '../lib/sdk/local-date.ts';
import { yearsEnding } from './demo/days.ts';
import { writeExports } from './demo/files.ts';

const cli = resolve(import.meta.dirname, '../cli/shenasctl.cjs');
const home = resolve(process.env.SHENAS_DEMO_HOME || `${defaultHomeFolder()}-demo`);
/** Holds the generated files, and marks the home as the demo's. */
const dataFolder = join(home, 'synthetic-data');
const notice = 'Synthetic demo data: every number here is generated and describes nobody.';

/** The log keeps what it is given, so synthetic rows must never reach a home with real ones. */
function claimHome(): void {
  if (existsSync(dataFolder)) return;
  const realPath = (folder: string): string => (existsSync(folder) ? realpathSync(folder) : resolve(folder));
  const ownHomes = [defaultHomeFolder(), process.env.SHENAS_HOME || defaultHomeFolder()].map(realPath);
  if (ownHomes.includes(realPath(home)) || (existsSync(home) && readdirSync(home).length > 0)) {
    throw new ShenasError(
      'invalid',
      `${home} is your own home or holds other files. Set SHENAS_DEMO_HOME to a new folder.`,
    );
  }
  mkdirSync(dataFolder, { recursive: true, mode: 0o700 });
}

function shenasctl(args: string[], output: 'inherit' | 'ignore'): void {
  const { status, error } = spawnSync(process.execPath, [cli, ...args], {
    env: { ...process.env, SHENAS_HOME: home },
    stdio: ['ignore', output, 'inherit'],
  });
  if (status === 0) return;
  const reason = error ? `: ${error.message}` : ', for the reason above';
  throw new ShenasError('internal', `The demo stopped at "shenasctl ${args[0]}"${reason}.\n${howToStop()}`);
}

function howToStop(): string {
  const quote = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`;
  return `Stop the demo with: SHENAS_HOME=${quote(home)} node ${quote(cli)} down`;
}

function runDemo(): void {
  claimHome();
  const days = yearsEnding(instantToLocalDate(Date.now(), Intl.DateTimeFormat().resolvedOptions().timeZone));
  const files = writeExports(dataFolder, days);

  console.log(`Starting the demo in ${home}`);
  shenasctl(['up', '--port', '0'], 'ignore');
  // The banner goes in first, so that the data is never on show without it.
  const banner = {
    table: 'config.settings',
    mode: 'merge',
    from: { rows: [{ name: 'notice', value: notice }] },
  };
  shenasctl(['call', 'store.write', JSON.stringify({ run: 'demo', writes: [banner] })], 'ignore');
  shenasctl(['import', ...files, '--account', 'Demo account (synthetic)'], 'inherit');

  console.log(`\n${notice}`);
  shenasctl(['open'], 'inherit');
  console.log(howToStop());
}

try {
  runDemo();
} catch (error) {
  console.error(messageOf(error));
  process.exitCode = 1;
}
