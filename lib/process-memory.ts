import { execFile } from 'node:child_process';
import { readFile } from 'node:fs/promises';
import { promisify } from 'node:util';

const run = promisify(execFile);

export async function usedKilobytes(pid: number): Promise<number> {
  if (process.platform === 'linux') {
    const status = await readFile(`/proc/${pid}/status`, 'utf8');
    return [...status.matchAll(/^Vm(?:RSS|Swap):\s*(\d+)/gm)].reduce(
      (sum, [, size]) => sum + Number(size),
      0,
    );
  }
  return Number((await run('/bin/ps', ['-o', 'rss=', '-p', `${pid}`])).stdout);
}
