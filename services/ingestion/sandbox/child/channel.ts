import { writeSync } from 'node:fs';
import type { ChildCall, ChildMessage, ServiceMessage } from '../protocol.ts';
import { encodeFrameStart } from './frames.ts';

type Call = ChildCall extends infer Each ? (Each extends unknown ? Omit<Each, 'id'> : never) : never;
export type Reply = Extract<ServiceMessage, { type: 'reply' }> & { body: Buffer };

/** Replies that can be large, which the service has to hold until they are read. */
export const maxCallsInFlight = 4;
const toService = 3;

const resolveById = new Map<number, (reply: Reply) => void>();
const inFlight = new Set<Promise<Reply>>();
let waiting: (() => void)[] = [];
let lastId = 0;
let rowBytes = Buffer.alloc(0);

/** Blocks while the service is behind, which is what holds a fast pipe back. */
export function send(message: ChildMessage, body: Uint8Array = new Uint8Array()): void {
  for (const part of [encodeFrameStart(message, body.length), body])
    for (let at = 0; at < part.length;) at += writeSync(toService, part, at);
}

export function sendRows(lines: string): void {
  const mayNeed = 3 * lines.length;
  if (rowBytes.length < mayNeed) rowBytes = Buffer.alloc(mayNeed);
  send({ type: 'rows' }, rowBytes.subarray(0, rowBytes.write(lines)));
}

export function callNow(message: Call, body?: Uint8Array): Promise<Reply> {
  const id = ++lastId;
  send({ ...message, id }, body);
  return new Promise((resolve) => resolveById.set(id, resolve));
}

export function callInTurn(message: Call, body?: Uint8Array): Promise<Reply> {
  const { promise, resolve } = Promise.withResolvers<Reply>();
  function start(): void {
    const call = callNow(message, body).finally(() => {
      inFlight.delete(call);
      waiting.shift()?.();
    });
    inFlight.add(call);
    resolve(call);
  }
  if (inFlight.size < maxCallsInFlight) start();
  else waiting.push(start);
  return promise;
}

export function receiveReply(reply: Reply): void {
  resolveById.get(reply.id)?.(reply);
  resolveById.delete(reply.id);
}

/** A call left over from one run must not be taken for a part of the next. */
export function abandonCalls(): void {
  waiting = [];
  inFlight.clear();
  resolveById.clear();
}
