import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { connect } from 'nats';
import { findNatsServer } from '../../cli/stack/nats-binary.ts';
import { freePort } from '../../cli/stack/sockets.ts';
import { eventually, type Scope } from './stack.ts';

export interface Cluster {
  urls: string[];
  servers: Map<string, ChildProcess>;
}

/** Three nats-servers with JetStream on loopback, ready to hold a stream of three replicas. */
export async function startCluster(t: Scope): Promise<Cluster> {
  const folder = mkdtempSync(join(tmpdir(), 'shenas-cluster-'));
  const addresses = (await Promise.all(Array.from({ length: 6 }, freePort))).map(
    (port) => `nats://127.0.0.1:${port}`,
  );
  const [urls, routes] = [addresses.slice(0, 3), addresses.slice(3)];
  const servers = new Map(
    urls.map((url, index) => {
      const name = `n${index}`;
      const own = `-js -a 127.0.0.1 -p ${new URL(url).port} -n ${name} --cluster_name test --cluster ${routes[index]}`;
      const args = [...own.split(' '), '--routes', routes.join(), '-sd', join(folder, name)];
      return [name, spawn(findNatsServer(), args, { stdio: 'ignore' })];
    }),
  );
  t.after(async () => {
    await Promise.all([...servers.values()].map((server) => server.kill('SIGKILL') && once(server, 'exit')));
    rmSync(folder, { recursive: true, force: true });
  });
  const nats = await eventually(() => connect({ servers: urls }).catch(() => null));
  const jetStream = nats.jetstream({ timeout: 1_000 });
  await eventually(() => jetStream.views.kv('ready', { replicas: 3 }).catch(() => null)).finally(() =>
    nats.close(),
  );
  return { urls, servers };
}
