import { setImmediate as nextTurn } from 'node:timers/promises';

export interface Arrivals {
  noteConnection(): void;
  /** Work that is admitted waits for this. */
  taken(): Promise<void> | undefined;
}

const longestWaitMs = 500;
/** Of all time. Against a steady stream, waiting would only bunch the work and have more of it refused. */
const waitingShare = 0.01;

/**
 * Node takes one new connection in each turn of its loop, so a busy server would leave a crowd waiting for seconds,
 * unable even to refuse it. Holding new work back while connections arrive keeps the turns short.
 */
export function followArrivals(): Arrivals {
  let count = 0;
  let allowanceMs = longestWaitMs;
  let countedAt = performance.now();
  let taking: Promise<void> | undefined;

  async function waitForLull(): Promise<void> {
    const endsAt = performance.now() + allowanceMs;
    await nextTurn();
    for (let seen = -1; seen !== count && performance.now() < endsAt; await nextTurn()) seen = count;
    countedAt = performance.now();
    allowanceMs = endsAt - countedAt;
    taking = undefined;
  }

  return {
    noteConnection() {
      count++;
      if (taking) return;
      const now = performance.now();
      allowanceMs = Math.min(longestWaitMs, allowanceMs + (now - countedAt) * waitingShare);
      countedAt = now;
      if (allowanceMs > 0) taking = waitForLull();
    },
    taken: () => taking,
  };
}
