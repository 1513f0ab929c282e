import { tooBusy } from './limits.ts';

export type WithSlot = <T>(signal: AbortSignal, work: () => Promise<T>) => Promise<T>;

/** Lets `count` pieces of work run at once. The rest wait in order of arrival, for `queueMs` at most. */
export function createSlots(count: number, queueMs: number): WithSlot {
  const waiting = new Set<() => void>();
  let free = count;

  async function waitForTurn(signal: AbortSignal): Promise<void> {
    const { promise, resolve, reject } = Promise.withResolvers<void>();
    const leave = (reason: unknown): void => {
      if (waiting.delete(resolve)) reject(reason);
    };
    const onAbort = (): void => leave(signal.reason);
    const timer = setTimeout(() => leave(tooBusy()), queueMs);
    signal.addEventListener('abort', onAbort);
    waiting.add(resolve);
    try {
      await promise;
    } finally {
      clearTimeout(timer);
      signal.removeEventListener('abort', onAbort);
    }
  }

  function passOn(): void {
    const [next] = waiting;
    if (!next) return void free++;
    waiting.delete(next);
    next();
  }

  return async (signal, work) => {
    signal.throwIfAborted();
    if (free > 0) free--;
    else await waitForTurn(signal);
    try {
      return await work();
    } finally {
      passOn();
    }
  };
}
