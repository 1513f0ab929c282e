import { RESPONSE_ALREADY_SENT } from '@hono/node-server/utils/response';
import { z } from 'zod';
import type { Bus } from '../../lib/bus.ts';
import type { LiveEvents } from '../live-events.ts';
import { route, type Route } from '../route.ts';
import { deviceStatus, readStatus } from '../status.ts';

interface SystemParts {
  bus: Bus;
  url: string;
  liveEvents: LiveEvents;
}

export function systemRoutes({ bus, url, liveEvents }: SystemParts): Route[] {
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
