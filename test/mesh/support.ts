import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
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
