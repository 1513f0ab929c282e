/** A route is declared once: its schemas check the request, type the handler and make the OpenAPI document. */
import type { HttpBindings } from '@hono/node-server';
import type { Context } from 'hono';
import { z } from 'zod';
import { parseOrExplain } from '../lib/bus.ts';
import { readJson } from './request-body.ts';

export type GatewayEnv = { Bindings: HttpBindings };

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
    request: { params: z.output<Params>; query: z.output<Query>; body: z.output<Body> } & HttpBindings,
  ) => NoInfer<Promise<z.input<Result> | Response>>,
): Route {
  async function answer({ req, env }: Context<GatewayEnv>): Promise<Response> {
    const outcome = await handle({
      ...env,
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
