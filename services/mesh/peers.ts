/** The other nodes: what is remembered of each, and its session. */
import { nodeToDevice, type Endpoints } from '../../lib/contracts/ids.ts';
import type { LogPort } from './exchange/log-port.ts';
import type { Addresses } from './exchange/messages.ts';
import { createPeerMemory } from './exchange/peer-memory.ts';
import { Session } from './exchange/session.ts';
import type { KnownNode, MeshState } from './state-file.ts';

export interface Peer {
  node: string;
  device: string;
  known: KnownNode;
  session: Session;
  /** Where it last said that the others are. */
  hearsay: Addresses;
}

export interface PeersParts {
  nodes: MeshState['nodes'];
  log: LogPort;
  nowMs(): number;
  onProgress(stored: number): void;
  onAddresses(from: string, addresses: Addresses): void;
}

/** Each restore or copy of a home is a new node, and the old one never says that it is gone. */
const nodesPerDevice = 4;

export class Peers {
  readonly #parts: PeersParts;
  readonly #peerByNode = new Map<string, Peer>();

  constructor(parts: PeersParts) {
    this.#parts = parts;
    for (const node of Object.keys(parts.nodes)) this.of(node);
  }

  /** Those heard from last come first. */
  get all(): Peer[] {
    const heardAt = ({ known }: Peer): number => known.memory.heardAt ?? 0;
    return [...this.#peerByNode.values()].toSorted((a, b) => heardAt(b) - heardAt(a));
  }

  of(node: string): Peer {
    return this.#peerByNode.getOrInsertComputed(node, () => {
      const known = (this.#parts.nodes[node] ??= { endpoints: null, memory: createPeerMemory() });
      const device = nodeToDevice(node);
      const onAddresses = (addresses: Addresses): void => this.#parts.onAddresses(node, addresses);
      return {
        node,
        device,
        known,
        hearsay: {},
        session: new Session({ ...this.#parts, device, memory: known.memory, onAddresses }),
      };
    });
  }

  addresses(): Record<string, Endpoints> {
    return Object.fromEntries(
      this.all.flatMap(({ node, known }) => (known.endpoints ? [[node, known.endpoints]] : [])),
    );
  }

  /** Forgets the nodes of devices that are not members, and all but the latest of the others. */
  prune(members: ReadonlyMap<string, string>, isOnline: (node: string) => boolean): void {
    for (const [device, peers] of Map.groupBy(this.all, ({ device }) => device)) {
      const gone = members.has(device)
        ? peers.filter(({ node }) => !isOnline(node)).slice(nodesPerDevice)
        : peers;
      for (const { node, session } of gone) {
        session.use(null);
        this.#peerByNode.delete(node);
        delete this.#parts.nodes[node];
      }
    }
  }
}
