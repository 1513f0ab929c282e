const longestPauseMs = 30_000;

/** Doubles with each failure. Partly random, or all devices of a coordinator that failed would return together. */
export function pauseAfter(failures: number, firstMs: number, random: () => number = Math.random): number {
  return Math.min(longestPauseMs, firstMs * 2 ** failures) * (0.5 + random() / 2);
}

export interface EarlyRetry {
  noteFailure(): void;
  cancel(): void;
}

/** All within one cycle, and evenly spread: an overloaded coordinator refuses each try by chance. */
const earlyRetries = 5;
const retryMs = 10_000;
const calmMs = 120_000;

/** A brief outage should not cost a whole cycle. A long one is left to the cycle, after a few tries. */
export function createEarlyRetry(retry: () => void, now: () => number = () => performance.now()): EarlyRetry {
  let timer: NodeJS.Timeout | undefined;
  let tries = 0;
  let failedAt = -Infinity;
  let isCancelled = false;
  return {
    noteFailure() {
      if (now() - failedAt > calmMs) tries = 0;
      failedAt = now();
      if (timer || isCancelled || tries === earlyRetries) return;
      const tryAgain = (): void => {
        timer = undefined;
        retry();
      };
      tries++;
      timer = setTimeout(tryAgain, pauseAfter(0, retryMs)).unref();
    },
    cancel() {
      isCancelled = true;
      clearTimeout(timer);
    },
  };
}
