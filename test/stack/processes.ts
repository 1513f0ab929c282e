import { execFileSync, spawnSync } from 'node:child_process';

/** The command lines that name a home: those of its services, its nats-server and its pm2 daemon. */
export function processesOf(device) {
  const lines = execFileSync('ps', ['-A', '-ww', '-o', 'args='], { encoding: 'utf8' }).split('\n');
  return lines.filter((line) => line.includes(device.scratch));
}

/** The arguments and environments of these processes and of all that they started. */
export function listingOf(pids) {
  const ps = (...args) => spawnSync('ps', args, { encoding: 'utf8' }).stdout;
  const pairs = ps('-A', '-o', 'pid=', '-o', 'ppid=').trim().split('\n');
  const family = new Set(pids.map(String));
  for (const member of family) {
    for (const [pid, parent] of pairs.map((pair) => pair.trim().split(/\s+/)))
      if (parent === member) family.add(pid);
  }
  return ps('eww', '-o', 'args=', '-p', [...family].join());
}

export async function pidsOf(device) {
  const { services } = await device.status();
  return Object.fromEntries(
    services.map(({ name, pid, status }) => [name, status === 'online' ? pid : null]),
  );
}
