import type { Logger } from 'pino';
import { z } from 'zod';
import { errorKinds, explainFullDisk, messageOf, ShenasError } from '../lib/errors.ts';

export const errorBody = z.object({
  error: z.object({
    kind: z.enum([...errorKinds, 'unauthorized', 'forbidden', 'too-many']),
    message: z.string(),
  }),
});
type Failure = z.infer<typeof errorBody>['error'];

const statusOfKind: Record<Failure['kind'], number> = {
  invalid: 400,
  unauthorized: 401,
  forbidden: 403,
  'not-found': 404,
  limit: 413,
  'too-many': 429,
  corrupt: 500,
  internal: 500,
  unavailable: 503,
};

const headersOfKind: Partial<Record<Failure['kind'], HeadersInit>> = {
  unauthorized: { 'www-authenticate': 'Bearer' },
  'too-many': { 'retry-after': '60' },
  unavailable: { 'retry-after': '1' },
};

/** A caller that is turned away. Only HTTP has these: whoever is on the bus is trusted. */
export class AccessError extends Error {
  readonly kind: 'unauthorized' | 'forbidden' | 'too-many';

  constructor(kind: AccessError['kind'], message: string) {
    super(message);
    this.kind = kind;
  }
}

export function errorToResponse(thrown: unknown, log: Logger): Response {
  const error = explainFullDisk(thrown);
  if (error instanceof ShenasError || error instanceof AccessError) return failureToResponse(error);
  log.error({ err: error }, 'failed');
  const message = `The gateway failed: ${messageOf(error)}. See \`shenasctl logs gateway\`.`;
  return failureToResponse({ kind: 'internal', message });
}

function failureToResponse({ kind, message }: Failure): Response {
  const headers = headersOfKind[kind];
  return Response.json({ error: { kind, message } }, { status: statusOfKind[kind], headers });
}
