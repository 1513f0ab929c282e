import { z } from 'zod';
import { errorBody } from './http-errors.ts';
import { route, type Route, type RouteDescription } from './route.ts';

type JsonObject = Record<string, unknown>;

/** The routes, and one more that describes them all. */
export function withOpenApiRoute(routes: Route[], url: string): Route[] {
  const describing = route(
    {
      method: 'GET',
      path: '/api/openapi.json',
      operationId: 'getOpenApi',
      summary: 'This description of the API',
      result: z.record(z.string(), z.unknown()),
    },
    async (): Promise<JsonObject> => describeApi(allRoutes, url),
  );
  const allRoutes = [...routes, describing];
  return allRoutes;
}

function describeApi(routes: RouteDescription[], url: string): JsonObject {
  const paths: Record<string, JsonObject> = {};
  for (const one of routes) {
    (paths[one.path.replace(/:(\w+)/g, '{$1}')] ??= {})[one.method.toLowerCase()] = describeOperation(one);
  }
  return {
    openapi: '3.1.0',
    info: { title: 'shenas', version: '1' },
    servers: [{ url }],
    security: [{ token: [] }],
    paths,
    components: {
      securitySchemes: {
        token: { type: 'http', scheme: 'bearer', description: '`shenasctl token` prints it.' },
      },
      responses: {
        Failure: { description: 'The cause and the cure', content: jsonContent(errorBody, 'output') },
      },
    },
  };
}

function describeOperation(operation: RouteDescription): JsonObject {
  const { operationId, summary, isPublic, params, query, body, accepts, result, streams } = operation;
  const request = body ? jsonContent(body.strict(), 'input') : accepts && opaqueContent(accepts);
  const response = result ? jsonContent(result, 'output') : streams && opaqueContent(streams);
  return {
    operationId,
    summary,
    security: isPublic ? [] : undefined,
    parameters: [...describeParameters(params, 'path'), ...describeParameters(query, 'query')],
    requestBody: request && { required: true, content: request },
    responses: {
      200: { description: 'Success', content: response },
      default: { $ref: '#/components/responses/Failure' },
    },
  };
}

function describeParameters(schema: z.ZodObject | undefined, place: 'path' | 'query'): JsonObject[] {
  if (!schema) return [];
  const { properties = {}, required = [] } = z.toJSONSchema(schema, { io: 'input' });
  return Object.entries(properties).map(([name, property]) => ({
    name,
    in: place,
    required: required.includes(name),
    schema: property,
  }));
}

function opaqueContent(mediaTypes: string | string[]): JsonObject {
  return Object.fromEntries([mediaTypes].flat().map((mediaType) => [mediaType, {}]));
}

function jsonContent(schema: z.ZodType, io: 'input' | 'output'): JsonObject {
  return { 'application/json': { schema: { ...z.toJSONSchema(schema, { io }), $schema: undefined } } };
}
