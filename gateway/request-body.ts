import type { IncomingMessage } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { messageOf, ShenasError } from '../lib/errors.ts';

/** What is parsed here travels on in one message of the bus, so it must stay small. */
const largestJsonBytes = 900_000;

/** The body as it arrives. Going over the limit leaves the socket open, so that the refusal can be read. */
export async function* bodyUpTo(
  request: IncomingMessage,
  limitBytes: number,
  cure: string,
): AsyncGenerator<Buffer> {
  const tooLarge = new ShenasError(
    'limit',
    `The request is over the limit of ${limitBytes.toLocaleString('en')} bytes. ${cure}`,
  );
  if (Number(request.headers['content-length']) > limitBytes) throw tooLarge;
  let receivedBytes = 0;
  try {
    for await (const chunk of request.iterator({ destroyOnReturn: false })) {
      receivedBytes += chunk.length;
      if (receivedBytes > limitBytes) break;
      yield chunk;
    }
  } catch (error) {
    if (!request.destroyed || request.complete) throw error;
    throw new ShenasError('invalid', 'The request broke off before its end. Send it again.', {
      cause: error,
    });
  }
  if (receivedBytes > limitBytes) throw tooLarge;
}

export async function readJson(request: IncomingMessage): Promise<unknown> {
  const bytes = await buffer(bodyUpTo(request, largestJsonBytes, 'Send less.'));
  try {
    return JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(bytes));
  } catch (error) {
    // Only the place: the parser's message quotes the body, which may hold a credential.
    const place = / at position \d+(?= \(line \d+ column \d+\)$)/.exec(messageOf(error))?.[0] ?? '';
    throw new ShenasError('invalid', `The body is not JSON in UTF-8${place}. Send a JSON object.`);
  }
}
