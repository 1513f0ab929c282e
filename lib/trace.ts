import { AsyncLocalStorage } from 'node:async_hooks';
import { randomBytes } from 'node:crypto';

const storage = new AsyncLocalStorage<string>();

export function currentTrace(): string | undefined {
  return storage.getStore();
}

/** Every bus call and log line made inside `work` carries the trace id. */
export function withTrace<T>(work: () => T, trace: string = randomBytes(8).toString('hex')): T {
  return storage.run(trace, work);
}
