/** What one copy takes on from all callers together. The rest is refused before it costs a signature check. */
import type { ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { followArrivals, type Arrivals } from '../../../lib/arrivals.ts';
import type { Limits } from '../../../lib/coordinator-settings.ts';
import { Refusal } from './route.ts';

export interface Capacity {
  countConnection(socket: Socket): void;
  admitConnection(response: ServerResponse): void;
  /** Takes a place among the requests that are being worked on. What it returns gives the place back, once. */
  startWork(): () => void;
  connectionsTaken: Arrivals['taken'];
}

/** Past this share of the limit no connection is kept for later, so idle ones cannot crowd out polls. */
const keptShare = 0.75;
const retrySeconds = 5;

export function createCapacity(limits: Pick<Limits, 'connections' | 'busyRequests'>): Capacity {
  const working = new Set<symbol>();
  const arrivals = followArrivals();
  let connections = 0;
  const full = (what: string): Refusal =>
    new Refusal('unavailable', `The coordinator is at its limit of ${what}. Try later.`, retrySeconds);

  return {
    countConnection(socket) {
      arrivals.noteConnection();
      connections++;
      socket.once('close', () => connections--);
    },
    admitConnection(response) {
      if (connections > limits.connections * keptShare) response.setHeader('connection', 'close');
      if (connections > limits.connections) throw full(`${limits.connections} connections`);
    },
    connectionsTaken: arrivals.taken,
    startWork() {
      if (working.size >= limits.busyRequests) throw full(`${limits.busyRequests} requests at once`);
      const place = Symbol();
      working.add(place);
      return () => void working.delete(place);
    },
  };
}
