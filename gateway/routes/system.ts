import { RESPONSE_ALREADY_SENT } from '@hono/node-server/utils/response';
import { z } from 'zod';
import type { Bus } from '../../lib/bus.ts';
import type { Credentials } from '../credentials.ts';
import type { LiveEvents } from '../live-events.ts';
import { route, type Route } from '../route.ts';
import { deviceStatus, readStatus } from '../status.ts';

interface SystemParts {
  bus: Bus;
  url: string;
  credentials: Credentials;
  liveEvents: LiveEvents;
}

export function systemRoutes({ bus, url, credentials, liveEvents }: SystemParts): Route[] {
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
        path: '/api/events',
        operationId: 'followEvents',
        summary:
          'Server-sent events: store.changed, plugin-manager.changed, ingestion.changed, mesh.changed and learner.changed',
        streams: 'text/event-stream',
      },
      async ({ outgoing }) => {
        liveEvents.subscribe(outgoing);
        return RESPONSE_ALREADY_SENT;
      },
    ),
  ];
}
