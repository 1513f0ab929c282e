/**
 * Peers may report to their makers, so besides being told not to, they get a network with only loopback. They also
 * get process ids of their own: when the command ends, or this process does, the kernel ends all that it started.
 */
import { spawnSync } from 'node:child_process';

const unshare = ['unshare', '--map-root-user', '--net', '--pid', '--mount-proc', '--kill-child'];
// The shell stays, as process 1, to collect daemons that end.
const withLoopback = ['sh', '-c', 'ip link set lo up && "$@"; exit $?', 'sh'];

/** Arguments of `setpriv`, to be followed by a command. */
export const confinement = ['--pdeathsig', 'KILL', ...unshare, ...withLoopback];

export function assertConfinable() {
  const trial = spawnSync('setpriv', [...confinement, 'true'], { encoding: 'utf8' });
  if (trial.status === 0) return;
  throw new Error(
    `The peers run only in a network namespace, and none can be made (${trial.error?.message ?? trial.stderr.trim()}). ` +
      'Use Linux with util-linux and iproute2, as root or with user namespaces allowed.',
  );
}
