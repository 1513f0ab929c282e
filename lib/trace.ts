/**
 * Carries a trace id and its open span through a process, so that code need not hand Moleculer's context down.
 * Timers and sockets inherit both from whatever made them. So only calls made while the span is open are recorded.
 */
import { AsyncLocalStorage } from 'node:async_hooks';
import { randomBytes } from 'node:crypto';
import type { Span, Tracer } from 'moleculer';

const storage = new AsyncLocalStorage<{ id: string; span?: Span | null }>();
let tracer: Tracer | undefined;

export function currentTrace(): string | undefined {
  return storage.getStore()?.id;
}

/** Every bus call and log line made inside `work` carries the trace id. */
export function withTrace<T>(
  work: () => T,
  trace: string = randomBytes(8).toString('hex'),
  span?: Span | null,
): T {
  return storage.run({ id: trace, span }, work);
}

/** Until this is called, `inSpan` only does the work. */
export function recordSpansWith(own: Tracer): void {
  tracer = own;
}

/** Records work that is not a call, such as a route's. The name must hold none of the person's data. */
export async function inSpan<T>(name: string, work: () => Promise<T>): Promise<T> {
  if (!tracer) return work();
  const current = storage.getStore();
  if (!current) return withTrace(() => inSpan(name, work));
  const parentID = current.span?.sampled ? current.span.id : undefined;
  const span = tracer.startSpan(name, { traceID: current.id, parentID, sampled: true });
  try {
    return await withTrace(work, current.id, span);
  } catch (error) {
    span.setError(error as Error);
    throw error;
  } finally {
    span.finish();
  }
}

/** For work that nobody asked for just now, such as a scheduled sync. */
export function inNewTrace<T>(name: string, work: () => Promise<T>): Promise<T> {
  return withTrace(() => inSpan(name, work));
}

/** What a call hangs from. A command has no spans of its own, and all its calls are recorded. */
export function parentOfCall(): { id?: string; traceID?: string; sampled: boolean } {
  const { id, span } = storage.getStore() ?? {};
  if (span?.sampled && span.isActive()) return { id: span.id, traceID: id, sampled: true };
  return { traceID: id, sampled: id !== undefined && !tracer };
}
