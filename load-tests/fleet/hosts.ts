/** Two copies of the coordinator on a cluster of three, and the means to measure and to kill them. */
import { connect, type StreamInfo } from 'nats';
import { daemonPid } from '../../cli/stack/pm2-home.ts';
import { freePort } from '../../cli/stack/sockets.ts';
import { coordinatorHomeAt } from '../../lib/home.ts';
import { startCluster } from '../../test/support/cluster.ts';
import { startCoordinator } from '../../test/support/coordinator.ts';
import type { Scope } from '../../test/support/stack.ts';
import { oneAddressLimits } from '../load/simulated.ts';
import { copyAddresses } from './orders.ts';

export interface Hosts {
  port: number;
  pidsByPart: Map<string, number[]>;
  streams(): Promise<StreamInfo[]>;
  /** Kills a whole copy, its supervisor first, and the node that leads the nonces, which every request writes. */
  killOneOfEach(): Promise<string>;
}

export async function startHosts(scope: Scope): Promise<Hosts> {
  const { urls, servers } = await startCluster(scope);
  const port = await freePort();
  const copies: { name: string; pid: number }[][] = [];
  for (const host of copyAddresses) {
    const copy = await startCoordinator(scope, {
      args: ['--port', String(port), '--stun-port', '0'],
      limits: oneAddressLimits,
      settings: { host, nats: { urls, replicas: 3 } },
    });
    const supervisor = { name: 'pm2', pid: daemonPid(coordinatorHomeAt(copy.home)) };
    copies.push([supervisor, ...(await copy.status()).services]);
  }
  const nodes = [...servers.values()].map(({ pid }) => ({ name: 'cluster', pid: Number(pid) }));
  const all = [...copies.flat(), ...nodes];
  const parts = Map.groupBy(all, ({ name }) => name).set('all servers', all);

  async function streams(): Promise<StreamInfo[]> {
    const nats = await connect({ servers: urls });
    const manager = await nats.jetstreamManager({ timeout: 30_000 });
    return Array.fromAsync(manager.streams.list()).finally(() => nats.close());
  }

  return {
    port,
    pidsByPart: new Map([...parts].map(([name, processes]) => [name, processes.map(({ pid }) => pid)])),
    streams,
    async killOneOfEach() {
      const held = await streams();
      const leader = held.find(({ config }) => config.name === 'KV_shenas-nonces')?.cluster?.leader ?? '';
      if (!servers.get(leader)?.kill('SIGKILL')) throw new Error('The nonces have no leader to kill.');
      for (const { pid } of copies[0] ?? []) process.kill(pid, 'SIGKILL');
      const led = held.filter(({ cluster }) => cluster?.leader === leader).map(({ config }) => config.name);
      return `one copy, and the node that led ${led.join(', ')}`;
    },
  };
}
