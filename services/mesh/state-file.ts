import { randomBytes } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { endpoints, instanceId, nodeId, publicKey } from '../../lib/contracts/ids.ts';
import { meshSettings } from '../../lib/contracts/mesh.ts';
import { writeFileDurably } from '../../lib/durable-file.ts';
import { ShenasError } from '../../lib/errors.ts';
import { folderIdentity, type Home } from '../../lib/home.ts';
import { nothingSent, peerMemory } from './exchange/peer-memory.ts';

/** A ticket's secret is not kept: only the public half of the key that it makes. */
const invitation = z.object({ guest: publicKey, expiresAt: z.int(), usedBy: publicKey.nullable() });
export type Invitation = z.infer<typeof invitation>;

const knownNode = z.object({ endpoints: endpoints.nullable(), memory: peerMemory });
export type KnownNode = z.infer<typeof knownNode>;

const meshState = z.object({
  format: z.literal(1),
  folder: z.string(),
  instance: instanceId,
  /** Kept, so that peers find this node where they last saw it. */
  port: z.int(),
  settings: meshSettings,
  invitations: z.array(invitation),
  nodes: z.record(nodeId, knownNode),
});
export type MeshState = z.infer<typeof meshState>;

export interface StateFile {
  /** Changed in place. */
  state: MeshState;
  save(): void;
}

export function openStateFile(home: Home): StateFile {
  const path = join(home.state, 'mesh.json');
  const folder = folderIdentity(home.state);
  const stored = existsSync(path) ? readState(path) : null;
  const state = stored?.folder === folder ? stored : startAfresh(stored, folder);
  const save = (): void => writeFileDurably(path, JSON.stringify(state));
  if (state !== stored) save();
  return { state, save };
}

/** A copy of a home keeps its settings and its peers, but is a node of its own, and has sent nothing. */
function startAfresh(copied: MeshState | null, folder: string): MeshState {
  const nodes = copied?.nodes ?? {};
  for (const { memory } of Object.values(nodes)) memory.sent = nothingSent();
  const settings = copied?.settings ?? { coordinator: null, stun: [] };
  return {
    format: 1,
    folder,
    instance: randomBytes(4).toString('hex'),
    port: 0,
    settings,
    invitations: [],
    nodes,
  };
}

function readState(path: string): MeshState {
  try {
    return meshState.parse(JSON.parse(readFileSync(path, 'utf8')));
  } catch (cause) {
    const cure =
      'Move it away, and name your coordinator again if you use one: the pairings are in the log, and stay.';
    throw new ShenasError('corrupt', `${path} is damaged, or from a newer release. ${cure}`, { cause });
  }
}
