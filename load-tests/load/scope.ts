import { availableParallelism, loadavg } from 'node:os';
import type { Scope } from '../../test/support/stack.ts';

/** Stops what `work` has started, newest first, also after a failure or Ctrl-C. */
export async function withScope(work: (scope: Scope) => Promise<void>): Promise<void> {
  const cleanUps: (() => unknown)[] = [];
  const interrupted = Promise.withResolvers<never>();
  const signals = ['SIGINT', 'SIGTERM'];
  const interrupt = (): void => interrupted.reject(new Error('Interrupted.'));
  for (const signal of signals) process.once(signal, interrupt);
  try {
    await Promise.race([work({ after: (cleanUp) => void cleanUps.push(cleanUp) }), interrupted.promise]);
  } finally {
    for (const signal of signals) process.off(signal, interrupt);
    while (cleanUps.length > 0) await Promise.try(cleanUps.pop() as () => unknown).catch(console.error);
  }
}

export function describeMachine(): string {
  return `load average ${loadavg()[0]?.toFixed(1)} on ${availableParallelism()} cores`;
}
