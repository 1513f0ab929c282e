import { setImmediate as nextTurn } from 'node:timers/promises';

export interface Arrivals {
  noteConnection(): void;
  /** Work that is admitted waits for this. */
  taken(): Promise<void> | undefined;
}

const longestWaitMs = 500;

/**
 * Node takes one new connection in each turn of its loop, so a busy server would leave a crowd waiting for seconds,
 * unable even to refuse it. Holding new work back while connections arrive keeps the turns short.
 */
export function followArrivals(): Arrivals {
  let count = 0;
  let taking: Promise<void> | undefined;

  async function waitForLull(): Promise<void> {
    const endsAt = performance.now() + longestWaitMs;
    await nextTurn();
    for (let seen = -1; seen !== count && performance.now() < endsAt; await nextTurn()) seen = count;
    taking = undefined;
  }

  return {
    noteConnection() {
      count++;
      taking ??= waitForLull();
    },
    taken: () => taking,
  };
}
