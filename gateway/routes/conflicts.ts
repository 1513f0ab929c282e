import { z } from 'zod';
import type { Bus } from '../../lib/bus.ts';
import { storeActions } from '../../lib/contracts/store.ts';
import { route, type Route } from '../route.ts';

const { result: resolution } = storeActions['store.resolve'];

export function conflictRoutes(bus: Bus): Route[] {
  return [
    route(
      {
        method: 'GET',
        path: '/api/conflicts',
        operationId: 'listConflicts',
        summary: 'The newest rows that devices changed without seeing each other, and the number of them all',
        query: z.object({ limit: z.coerce.number().int().min(1).max(1000).optional() }),
        result: storeActions['store.conflicts'].result,
      },
      ({ query }) => bus.call('store.conflicts', query),
    ),
    route(
      {
        method: 'POST',
        path: '/api/conflicts/:id/resolve',
        operationId: 'resolveConflict',
        summary: 'Keep one version of a conflict, counted from 1',
        params: z.object({ id: z.string().min(1) }),
        body: z.object({ keep: z.int().min(1) }),
        result: resolution,
      },
      ({ params, body }) => bus.call('store.resolve', { ...params, ...body }),
    ),
    route(
      {
        method: 'POST',
        path: '/api/conflicts/resolve-all',
        operationId: 'resolveAllConflicts',
        summary: 'Keep the version in use for every conflict',
        result: resolution,
      },
      () => bus.call('store.resolve', {}),
    ),
  ];
}
