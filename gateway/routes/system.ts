import { RESPONSE_ALREADY_SENT } from '@hono/node-server/utils/response';
import { z } from 'zod';
import type { Bus } from '../../lib/bus.ts';
import { plugin } from '../../lib/contracts/plugin-manager.ts';
import type { Credentials } from '../credentials.ts';
import type { LiveEvents } from '../live-events.ts';
import { entryUrl, type PluginCatalog } from '../plugin-catalog.ts';
import { route, type Route } from '../route.ts';
import { deviceStatus, readStatus } from '../status.ts';

interface SystemParts {
  bus: Bus;
  url: string;
  credentials: Credentials;
  catalog: PluginCatalog;
  liveEvents: LiveEvents;
}

const listedPlugin = plugin
  .pick({
    kind: true,
    name: true,
    title: true,
    version: true,
    description: true,
    element: true,
    order: true,
    page: true,
  })
  .extend({ url: z.string().nullable() });

export function systemRoutes({ bus, url, credentials, catalog, liveEvents }: SystemParts): Route[] {
  return [
    route(
      {
        method: 'GET',
        path: '/api/health',
        operationId: 'getHealth',
        summary: 'Whether the gateway answers',
        isPublic: true,
        result: z.object({ status: z.literal('ok') }),
      },
      async () => ({ status: 'ok' as const }),
    ),
    route(
      {
        method: 'POST',
        path: '/api/sign-in',
        operationId: 'signIn',
        summary: 'Exchange the code of a sign-in link for the token, once',
        isPublic: true,
        body: z.object({ code: z.string() }),
        result: z.object({ token: z.string() }),
      },
      async ({ body }) => ({ token: credentials.redeemCode(body.code) }),
    ),
    route(
      {
        method: 'GET',
        path: '/api/status',
        operationId: 'getStatus',
        summary: 'The device, its services and its log',
        result: deviceStatus,
      },
      () => readStatus(bus, url),
    ),
    route(
      {
        method: 'GET',
        path: '/api/plugins',
        operationId: 'listPlugins',
        summary: 'The installed plugins, with the address of the entry of those that run in the browser',
        result: z.array(listedPlugin),
      },
      async () => (await catalog()).map((installed) => ({ ...installed, url: entryUrl(installed) })),
    ),
    route(
      {
        method: 'GET',
        path: '/api/events',
        operationId: 'followEvents',
        summary: 'Server-sent events: store.changed, plugin-manager.changed and mesh.changed',
        streams: 'text/event-stream',
      },
      async ({ outgoing }) => {
        liveEvents.subscribe(outgoing);
        return RESPONSE_ALREADY_SENT;
      },
    ),
  ];
}
