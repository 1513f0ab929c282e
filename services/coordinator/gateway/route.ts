import type { NatsConnection } from 'nats';
import type { z } from 'zod';
import { parseOrExplain } from '../../../lib/bus.ts';
import type { RefusalCode } from '../../../lib/coordinator-protocol.ts';
import type { Limits } from '../../../lib/coordinator-settings.ts';
import type { CoordinatorBus } from '../run.ts';

export interface RouteParts {
  bus: CoordinatorBus;
  nats: NatsConnection;
  limits: Limits;
}

export interface Call {
  /** Proven by the request's signature. */
  node: string;
  /** What the groups of the route's path matched. */
  captured: string[];
  query: URLSearchParams;
  body: Buffer;
  /** The caller hung up. */
  dropped: AbortSignal;
  /** From here on the request only waits, and no longer counts as work. */
  rest(): void;
}

/** The gateway has checked size, rate, signature and nonce before `answer` runs. */
export interface Route {
  method: 'GET' | 'POST';
  path: RegExp;
  bodyBytes: number;
  /** Bytes go out as they are, an object as JSON with the format, and nothing as 204. */
  answer(call: Call): Promise<Buffer | object | void>;
}

export class Refusal extends Error {
  readonly code: RefusalCode;
  readonly retrySeconds: number | undefined;

  constructor(code: RefusalCode, message: string, retrySeconds?: number) {
    super(message);
    this.code = code;
    this.retrySeconds = retrySeconds;
  }
}

export const jsonBodyBytes = 16_384;

export function parseJson<Schema extends z.ZodType>(schema: Schema, body: Buffer): z.output<Schema> {
  try {
    return parseOrExplain(schema, JSON.parse(body.toString()));
  } catch (error) {
    if (error instanceof SyntaxError)
      throw new Refusal('invalid', 'The body is not JSON. Send a JSON object.');
    throw error;
  }
}
