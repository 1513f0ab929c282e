import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { connect } from 'nats';
import { homeAt, readSecret } from '../../lib/home.ts';
import { launchNode } from '../support/mesh-nodes.ts';

/** Starts nodes by the name of their home: the same name again is a restart. All are stopped after the test. */
export function useNodes(t) {
  const folder = mkdtempSync(join(tmpdir(), 'shenas-mesh-'));
  const started = [];
  t.after(async () => {
    await Promise.all(started.map((node) => node.stop()));
    rmSync(folder, { recursive: true });
  });
  const homeOf = (name) => join(folder, name);
  const start = (name, env) => started[started.push(launchNode({ home: homeOf(name), env })) - 1];
  return { start, homeOf };
}

export async function pairNodes(inviter, joiner, name) {
  const { ticket } = await inviter.call('mesh.invite');
  return joiner.call('mesh.join', { ticket, name });
}

export async function idOf(node) {
  return (await node.call('event-log.status')).device;
}

export function busPortOf(folder) {
  return JSON.parse(readFileSync(homeAt(folder).busFile, 'utf8')).port;
}

/** What JetStream itself holds in all mailboxes. */
export async function countLetters({ folder }) {
  const token = readSecret(homeAt(folder), 'bus-token');
  const nats = await connect({ servers: `127.0.0.1:${busPortOf(folder)}`, token });
  const streams = await (await nats.jetstreamManager()).streams.list().next();
  await nats.close();
  const { messages, bytes } = streams.find(({ config }) => /letters/i.test(config.name)).state;
  return { messages, bytes };
}
