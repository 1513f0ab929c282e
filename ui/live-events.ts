import { errorToMessage } from '@shenas/sdk/browser';
import type { Backend } from './api.ts';

export interface LiveListener {
  /** Events may have been missed before this. */
  opened(): void;
  event(name: string): void;
  lost(problem: string): void;
}

const retryMs = 2_000;

/**
 * Follows `/api/events` until the signal aborts. It uses fetch because EventSource cannot send a token.
 * A hidden tab lets go: browsers allow six connections to a host, and six idle tabs would take them all.
 */
export function followEvents(api: Backend, listener: LiveListener, signal: AbortSignal): void {
  let visible: AbortController | undefined;
  const follow = (): void => {
    visible?.abort();
    if (document.hidden) return;
    visible = new AbortController();
    void stayConnected(api, listener, AbortSignal.any([signal, visible.signal]));
  };
  document.addEventListener('visibilitychange', follow, { signal });
  follow();
}

async function stayConnected(api: Backend, listener: LiveListener, signal: AbortSignal): Promise<void> {
  while (!signal.aborted) {
    try {
      const { body } = await api.fetch('/api/events', { signal });
      listener.opened();
      if (body) await readEventNames(body, listener);
    } catch (error) {
      if (!signal.aborted)
        listener.lost(
          error instanceof TypeError ? 'The connection to shenas was lost.' : errorToMessage(error),
        );
    }
    await new Promise((resolve) => setTimeout(resolve, retryMs));
  }
}

async function readEventNames(body: NonNullable<Response['body']>, listener: LiveListener): Promise<void> {
  const reader = body.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = '';
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const lines = (unfinished + chunk.value).split('\n');
    unfinished = lines.pop() ?? '';
    for (const line of lines) {
      if (line.startsWith('event:')) listener.event(line.slice('event:'.length).trim());
    }
  }
}
