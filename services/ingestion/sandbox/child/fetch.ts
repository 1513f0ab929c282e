import { InputError } from '../../../../lib/sdk/input-error.ts';
import type { HttpHead } from '../../http/fetch-for-pipe.ts';
import { callInTurn } from './channel.ts';

const bodilessStatuses = [204, 205, 304];

/** The standard `fetch`, carried out by the service. The body has arrived whole when it returns. */
export const fetchThroughService: typeof fetch = async (input, init) => {
  const request = new Request(input, init);
  const { url, method, redirect, signal } = request;
  const sent = request.body ? new Uint8Array(await request.arrayBuffer()) : undefined;
  signal.throwIfAborted();
  const call = callInTurn(
    { type: 'http', request: { url, method, redirect, headers: [...request.headers] } },
    sent,
  );
  const aborted = new Promise<never>((_, reject) =>
    signal.addEventListener('abort', () => reject(signal.reason)),
  );
  const { value, fault, body } = await Promise.race([call, aborted]);
  // Read here so that the request lives until now: it is what passes an abort on.
  request.signal.throwIfAborted();
  if (fault?.cure) throw new InputError(fault.problem, fault.cure);
  if (fault) throw new TypeError('fetch failed', { cause: new Error(fault.problem) });

  const head = value as HttpHead;
  const content = bodilessStatuses.includes(head.status) ? null : (body as Uint8Array<ArrayBuffer>);
  return Object.defineProperties(new Response(content, head), {
    url: { value: head.url },
    redirected: { value: head.redirected },
  });
};
