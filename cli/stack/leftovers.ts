/** Ends the pm2 daemon, and whatever a killed daemon left running. */
import { spawnSync } from 'node:child_process';
import { existsSync, globSync, readFileSync, realpathSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { hasCode } from '../../lib/errors.ts';
import type { Home } from '../../lib/home.ts';
import { pm2Folder, socketFolder } from './pm2-home.ts';
import { waitUntil } from './wait.ts';

const graceMs = 20_000;

export async function clearLeftovers(home: Home): Promise<void> {
  const folder = pm2Folder(home);
  const pidsIn = (pattern: string): number[] =>
    globSync(pattern, { cwd: folder }).map((file) => Number(readOrEmpty(join(folder, file))));
  // A recorded pid may be a stranger's by now, after a reboot: its command line has to name this home.
  const isOurs = (pid: number): boolean =>
    [home.run, realpathSync(home.run)].some((run) => commandLineOf(pid).includes(`${run}/`));
  // The daemon's title ends in its folder, cut to the length of its original command line.
  const isOurDaemon = (pid: number): boolean => {
    const shown = /^PM2 .*?God Daemon \(([^\0]+)/.exec(commandLineOf(pid))?.[1]?.trim();
    return isOurs(pid) || (shown !== undefined && folder.startsWith(shown));
  };
  await Promise.all(pidsIn('pm2.pid').filter(isOurDaemon).map(end));
  await Promise.all(pidsIn('pids/*.pid').filter(isOurs).map(end));
  for (const path of [home.busFile, socketFolder(home), folder])
    rmSync(path, { recursive: true, force: true });
}

async function end(pid: number): Promise<void> {
  for (const signal of ['SIGTERM', 'SIGKILL']) {
    try {
      process.kill(pid, signal);
    } catch (error) {
      if (!hasCode(error, 'ESRCH')) throw error;
    }
    if (await waitUntil(() => commandLineOf(pid) === '', graceMs)) return;
  }
}

/** Empty once the process has ended. */
function commandLineOf(pid: number): string {
  if (existsSync('/proc/self')) return readOrEmpty(`/proc/${pid}/cmdline`);
  return spawnSync('ps', ['-ww', '-o', 'args=', '-p', String(pid)], { encoding: 'utf8' }).stdout.trim();
}

function readOrEmpty(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch (error) {
    if (hasCode(error, 'ENOENT') || hasCode(error, 'ESRCH')) return '';
    throw error;
  }
}
