import { execFileSync } from 'node:child_process';

/** The command lines that name a home: those of its services, its nats-server and its pm2 daemon. */
export function processesOf(device) {
  const lines = execFileSync('ps', ['-A', '-ww', '-o', 'args='], { encoding: 'utf8' }).split('\n');
  return lines.filter((line) => line.includes(device.scratch));
}

export async function pidsOf(device) {
  const { services } = await device.status();
  return Object.fromEntries(
    services.map(({ name, pid, status }) => [name, status === 'online' ? pid : null]),
  );
}
