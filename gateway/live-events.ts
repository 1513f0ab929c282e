import type { ServerResponse } from 'node:http';
import type { EventName, EventPayload } from '../lib/contracts/index.ts';
import { ShenasError } from '../lib/errors.ts';

export interface LiveEvents {
  subscribe(response: ServerResponse): void;
  publish<Name extends EventName>(name: Name, payload: EventPayload<Name>): void;
  endAll(): void;
}

/** Node's fetch gives up on a body that is silent for five minutes. */
const keepAliveMs = 25_000;
const largestBacklogBytes = 2 ** 20;
export const mostSubscribers = 128;

/** Passes the bus's events on to HTTP clients, as server-sent events. */
export function createLiveEvents(): LiveEvents {
  const subscribers = new Set<ServerResponse>();

  function sendToAll(text: string): void {
    for (const response of subscribers) {
      // A client that has stopped reading must not fill our memory; it can connect again.
      if (response.writableLength > largestBacklogBytes) response.destroy();
      else response.write(text);
    }
  }
  const keepAlive = setInterval(() => sendToAll(': alive\n\n'), keepAliveMs).unref();

  return {
    subscribe(response) {
      if (response.closed) return;
      if (subscribers.size >= mostSubscribers) {
        const cure = 'Close some pages or scripts, and try again.';
        throw new ShenasError('unavailable', `${mostSubscribers} clients follow the live events. ${cure}`);
      }
      response.writeHead(200, {
        'content-type': 'text/event-stream',
        connection: 'close',
        // Or nginx holds events back.
        'x-accel-buffering': 'no',
      });
      response.write(': connected\n\n');
      subscribers.add(response);
      response.once('close', () => subscribers.delete(response));
    },
    publish: (name, payload) => sendToAll(`event: ${name}\ndata: ${JSON.stringify(payload)}\n\n`),
    endAll() {
      clearInterval(keepAlive);
      for (const response of subscribers) response.end();
      subscribers.clear();
    },
  };
}
