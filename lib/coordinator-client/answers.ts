/** Reading what a coordinator said, none of which is trusted. */
import type { z } from 'zod';
import { refusal } from '../coordinator-protocol.ts';
import { ShenasError, type ErrorKind } from '../errors.ts';
import type { HttpAnswer } from './http.ts';

const longestMessage = 300;
const kindByStatus: Record<number, ErrorKind> = {
  400: 'invalid',
  404: 'not-found',
  409: 'not-found',
  413: 'limit',
  429: 'limit',
  507: 'limit',
};

export function readJson<Value>(schema: z.ZodType<Value>, body: Buffer): Value | undefined {
  try {
    return schema.safeParse(JSON.parse(body.toString())).data;
  } catch {
    return undefined;
  }
}

export function refusalCodeOf({ status, body }: HttpAnswer): string | undefined {
  return status >= 400 ? readJson(refusal, body)?.code : undefined;
}

export function bodyOf({ status, body }: HttpAnswer, url: URL): Buffer {
  if (status === 200 || status === 204) return body;
  const said = readJson(refusal, body)?.message;
  if (said === undefined) {
    throw notUnderstood(
      url,
      status >= 300 && status < 400 ? 'a redirect, which is not followed' : `HTTP ${status}`,
    );
  }
  const shown = said.slice(0, longestMessage).replace(/[\p{Cc}\p{Cf}\u2028\u2029]/gu, ' ');
  throw new ShenasError(kindByStatus[status] ?? 'unavailable', `The coordinator refused: ${shown}`);
}

export function notUnderstood(url: URL, what = 'something that this device cannot read'): ShenasError {
  const cure = 'Check that it is the URL of a shenas coordinator, and that both are up to date.';
  return new ShenasError('unavailable', `${url.origin} answered with ${what}. ${cure}`);
}
