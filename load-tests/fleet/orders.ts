export const cycleMs = 60_000;
export const coordinatorName = 'coordinator.localhost';
/** A copy listens on each, on one port. */
export const copyAddresses = ['127.0.0.2', '127.0.0.3'];

/** What one process of simulated devices is to do. */
export interface Orders {
  port: number;
  pairs: number;
  /** Syncs that start in this time are reported. The devices go on for one cycle more. */
  countedMs: number;
}

export interface Sync {
  /** A cycle lasts until its announcement is answered, and a change until the peer has opened it. */
  kind: 'cycle' | 'change';
  startedAt: number;
  /** Null if it never ended. */
  ms: number | null;
}
