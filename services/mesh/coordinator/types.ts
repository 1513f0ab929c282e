import type { Endpoints } from '../../../lib/contracts/ids.ts';
import type { NatKind } from '../../../lib/contracts/mesh.ts';

export type { ClientParts } from '../../../lib/coordinator-client/signed.ts';

export interface Registered {
  node: string;
  endpoints: Endpoints;
  nat: NatKind;
  /** It is waiting for mail now, or did so a moment ago. */
  online: boolean;
  /** The caller's messages that it has not acknowledged yet. */
  waiting: number;
}

export interface Letter {
  /** Rises in the order of arrival. */
  id: number;
  from: string;
  sealed: Buffer;
}

/**
 * Every failure is a ShenasError: `limit` for a size, rate or quota, `not-found` for a node that is unknown
 * or does not allow the caller, and `unavailable` for a coordinator out of reach.
 */
export interface CoordinatorClient {
  /** `stun` is `host:port` each. */
  describe(): Promise<{ stun: string[]; messageBytes: number }>;
  /** Says which devices may see and write to this node. Returns their nodes that allow this device in turn. */
  announce(record: { allowed: string[]; endpoints: Endpoints; nat: NatKind }): Promise<Registered[]>;
  send(to: string, sealed: Buffer): Promise<void>;
  /** Unacknowledged letters past `after`, oldest first, a few MB at most. Waits up to `waitMs` for the first. */
  receive(options: { after: number; waitMs: number; signal?: AbortSignal }): Promise<Letter[]>;
  /** Deletes them. */
  acknowledge(ids: number[]): Promise<void>;
  /** Ends the requests in hand, and tells the coordinator, if it can be told quickly, that this node is off. */
  close(): Promise<void>;
}
