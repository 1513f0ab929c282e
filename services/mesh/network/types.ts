import type { Logger } from 'pino';
import type { Endpoint, Endpoints } from '../../../lib/contracts/ids.ts';
import type { Diagnosis, NatKind } from '../../../lib/contracts/mesh.ts';
import type { DeviceKey } from '../../../lib/device-key.ts';

export interface NetworkParts {
  key: DeviceKey;
  instance: string;
  /** Binds, announces and dials this address and no other. */
  confineTo: string | undefined;
  /** Taken if it is free; 0 for any. */
  preferredPort: number;
  /** The public keys, by device id, that get an answer. Holds this device's own: a copy of its home is a peer. */
  peers(): ReadonlyMap<string, string>;
  /** `host:port` each; the host may be a name. */
  stunServers(): string[];
  /** Whether to look for peers on the local network. */
  discovers: boolean;
  /** Asks a node, by way of the coordinator, to probe this one now. */
  call(node: string): void;
  /** This device's addresses have changed. */
  onMoved?(): void;
  /** A node's first link, or a better one that replaces it. */
  onLink(link: Link): void;
  log: Pick<Logger, 'info' | 'warn'>;
}

/** A reliable, ordered stream of frames, encrypted and authenticated with the two device keys. */
export interface Link {
  node: string;
  path: 'local' | 'punched';
  endpoint: Endpoint;
  /** Resolves when the stream has room for more. Rejects once the link is closed. */
  send(frame: Buffer): Promise<void>;
  /** Ends, without an error, when the link closes. A slow reader slows the sender. */
  frames: AsyncIterable<Buffer>;
  /** UDP payload bytes, with acknowledgements and keep-alives. */
  traffic(): { sent: number; received: number };
  close(): void;
}

export interface Network {
  port: number;
  /** As of the last `refresh`. */
  endpoints(): Endpoints;
  nat(): NatKind;
  /** Remembers where a node may be. `called` says that it is probing this one right now. */
  learn(node: string, endpoints: Endpoints, options?: { called?: boolean }): void;
  /**
   * The node's link, or null after some seconds of probing. Calls for the same node share one attempt.
   * With `doubt`, a link must first answer, or is closed.
   */
  connect(node: string, options?: { doubt?: boolean }): Promise<Link | null>;
  /** Reads the addresses again, asks STUN, announces on the local network, and tries for better paths. */
  refresh(): Promise<void>;
  /** Closes the links of devices that `peers` no longer lists. */
  dropStrangers(): void;
  diagnose(): Promise<Diagnosis['nat']>;
  close(): Promise<void>;
}
