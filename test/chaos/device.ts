/** One real stack as the chaos run uses it: through HTTP and the CLI, and its processes by their ids. */
import { globSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { serviceNames } from '../../lib/contracts/index.ts';
import { ps, withDescendants } from '../stack/processes.ts';
import { eventually, startStack } from '../support/stack.ts';

export const victims = [...serviceNames, 'nats', 'pm2', 'everything'];

/** Far below the 30 minutes that a bulk call may take: a request that waits this long was forgotten. */
const hangMs = 120_000;

export class Hang extends Error {}

export async function openChaosDevice(t, name) {
  const stack = await startStack(t);
  const pm2 = join(stack.home, 'run', 'pm2');
  const readJson = (...path) => JSON.parse(readFileSync(join(stack.home, ...path), 'utf8'));

  /** The answer, or null if the request failed. */
  async function request(method, path, body) {
    const signal = AbortSignal.timeout(hangMs);
    try {
      // A picked port is kept over a restart, unless another program has taken it meanwhile.
      const { port } = readJson('state', 'gateway-port.json');
      const response = await fetch(`http://127.0.0.1:${port}/api${path}`, {
        method,
        signal,
        headers: { authorization: `Bearer ${stack.token}`, 'content-type': 'application/json' },
        body: body && JSON.stringify(body),
      });
      const answer = await response.json();
      return response.ok ? answer : null;
    } catch {
      if (signal.aborted) throw new Hang(`${method} ${path} on ${name} had no answer in ${hangMs} ms`);
      return null;
    }
  }

  function pidsOf(victim) {
    const files = { pm2: 'pm2.pid', everything: ['pm2.pid', 'pids/*.pid'] }[victim];
    const pids = globSync(files ?? `pids/${victim}-*.pid`, { cwd: pm2 }).map((file) =>
      Number(readFileSync(join(pm2, file), 'utf8')),
    );
    return victim === 'everything' ? withDescendants(pids) : pids;
  }

  return {
    ...stack,
    name,
    request,
    /** Returns the ids of the processes. */
    kill(victim) {
      const pids = pidsOf(victim);
      if (pids.length === 0) throw new Error(`${name} has no running ${victim}`);
      for (const pid of pids) {
        try {
          process.kill(pid, 'SIGKILL');
        } catch (error) {
          // A pipe's process may have ended by itself.
          if (error.code !== 'ESRCH' || victim !== 'everything') throw error;
        }
      }
      return pids;
    },
    /** Waits until every service answers, and none of them from a killed process. */
    untilWhole: (killed) =>
      eventually(async () => {
        const { services = [] } = (await request('GET', '/status')) ?? {};
        const online = services.filter(({ status, pid }) => status === 'online' && !killed.includes(pid));
        return serviceNames.every((service) => online.some((one) => one.name === service));
      }, `every service of ${name}`),
    /** The ids of this home's services and nats-server, supervised or not. */
    processes: () =>
      ps('pid=', 'args=')
        .filter(([, ...args]) => args.at(-1).startsWith(join(stack.home, 'run')))
        .map(([pid]) => Number(pid)),
  };
}
