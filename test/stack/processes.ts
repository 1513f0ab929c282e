import { execFileSync, spawnSync } from 'node:child_process';

/** The command lines that name a home: those of its services, its nats-server and its pm2 daemon. */
export function processesOf(device) {
  const lines = execFileSync('ps', ['-A', '-ww', '-o', 'args='], { encoding: 'utf8' }).split('\n');
  return lines.filter((line) => line.includes(device.scratch));
}

/** The arguments and environments of these processes and of all that they started. */
export function listingOf(pids) {
  const args = ['eww', '-o', 'args=', '-p', withDescendants(pids).join()];
  return spawnSync('ps', args, { encoding: 'utf8' }).stdout;
}

/** The words of these columns, for every process. */
export function ps(...columns) {
  const args = ['-A', '-ww', ...columns.flatMap((column) => ['-o', column])];
  const lines = spawnSync('ps', args, { encoding: 'utf8' }).stdout.trim().split('\n');
  return lines.map((line) => line.trim().split(/\s+/));
}

export function withDescendants(pids) {
  const pairs = ps('pid=', 'ppid=').map((pair) => pair.map(Number));
  const family = new Set(pids);
  for (const member of family) for (const [pid, parent] of pairs) if (parent === member) family.add(pid);
  return [...family];
}

export async function pidsOf(device) {
  const { services } = await device.status();
  return Object.fromEntries(
    services.map(({ name, pid, status }) => [name, status === 'online' ? pid : null]),
  );
}
