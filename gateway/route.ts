/** A route is declared once: its schemas check the request, type the handler and make the OpenAPI document. */
import type { HttpBindings } from '@hono/node-server';
import type { Context } from 'hono';
import { z } from 'zod';
import { parseOrExplain } from '../lib/bus.ts';
import type { Bearer } from './credentials.ts';
import { AccessError } from './http-errors.ts';
import { readJson } from './request-body.ts';

export type GatewayEnv = { Bindings: HttpBindings; Variables: { bearer?: Bearer } };

export interface RouteDescription<
  Params = z.ZodObject,
  Query = z.ZodObject,
  Body = z.ZodObject,
  Result = z.ZodType,
> {
  method: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
  path: string;
  operationId: string;
  summary: string;
  /** Answers without the token. */
  isPublic?: boolean;
  /** Whether a read-only token may call it. By default, that holds for GET alone. */
  allowsReadOnly?: boolean;
  params?: Params;
  query?: Query;
  body?: Body;
  /** The media type of a body that the handler reads itself. */
  accepts?: string;
  result?: Result;
  /** The media type, or the possible ones, of an answer that the handler writes itself. */
  streams?: string | string[];
}

export interface Route extends RouteDescription {
  answer(context: Context<GatewayEnv>): Promise<Response>;
}

export function route<
  Params extends z.ZodObject,
  Query extends z.ZodObject,
  Body extends z.ZodObject,
  Result extends z.ZodType,
>(
  description: RouteDescription<Params, Query, Body, Result>,
  handle: (
    request: {
      params: z.output<Params>;
      query: z.output<Query>;
      body: z.output<Body>;
      bearer?: Bearer;
    } & HttpBindings,
  ) => NoInfer<Promise<z.input<Result> | Response>>,
): Route {
  async function answer({ req, env, var: { bearer } }: Context<GatewayEnv>): Promise<Response> {
    if (bearer?.readOnly && !(description.allowsReadOnly ?? description.method === 'GET')) {
      const cure = 'Use a token or a sign-in link that was made without --read-only.';
      throw new AccessError('forbidden', `"${bearer.name}" may only read. ${cure}`);
    }
    const outcome = await handle({
      ...env,
      bearer,
      params: checked(description.params, req.param()),
      query: checked(description.query, req.query()),
      body: checked(description.body, description.body ? await readJson(env.incoming) : {}),
    });
    return outcome instanceof Response ? outcome : Response.json(description.result?.parse(outcome));
  }
  return { ...description, answer };
}

/** Strictly, since a misspelt option that is ignored would be a silent misread. */
function checked<Schema extends z.ZodObject>(schema: Schema | undefined, value: unknown): z.output<Schema> {
  return parseOrExplain((schema ?? z.object({})).strict(), value) as z.output<Schema>;
}
