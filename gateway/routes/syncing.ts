import { z } from 'zod';
import type { Bus } from '../../lib/bus.ts';
import { nothing } from '../../lib/contracts/action.ts';
import { pipeSchedule, runsKept, syncingActions, watchedFolder } from '../../lib/contracts/syncing.ts';
import { route, type Route } from '../route.ts';

const { params } = syncingActions['ingestion.getSchedule'];

export function syncingRoutes(bus: Bus): Route[] {
  return [
    route(
      {
        method: 'GET',
        path: '/api/pipes/status',
        operationId: 'getPipeStatus',
        summary: 'How each installed pipe and watched folder is doing; with `name`, only that pipe',
        query: syncingActions['ingestion.getStatus'].params,
        result: syncingActions['ingestion.getStatus'].result,
      },
      ({ query }) => bus.call('ingestion.getStatus', query),
    ),
    route(
      {
        method: 'GET',
        path: '/api/pipes/:name/syncs',
        operationId: 'listSyncs',
        summary: "A live pipe's last syncs, newest first",
        params,
        query: z.object({ limit: z.coerce.number().int().min(1).max(runsKept).default(runsKept) }),
        result: syncingActions['ingestion.listSyncs'].result,
      },
      (request) => bus.call('ingestion.listSyncs', { ...request.params, ...request.query }),
    ),
    route(
      {
        method: 'GET',
        path: '/api/pipes/:name/schedule',
        operationId: 'getSchedule',
        summary: "A live pipe's interval and next run",
        params,
        result: pipeSchedule,
      },
      (request) => bus.call('ingestion.getSchedule', request.params),
    ),
    route(
      {
        method: 'PUT',
        path: '/api/pipes/:name/schedule',
        operationId: 'setSchedule',
        summary: 'Choose the minutes between syncs, `off` or `default`',
        params,
        body: syncingActions['ingestion.setSchedule'].params.omit({ name: true }),
        result: pipeSchedule,
      },
      (request) => bus.call('ingestion.setSchedule', { ...request.body, ...request.params }),
    ),
  ];
}

export function watchRoutes(bus: Bus): Route[] {
  const path = '/api/watched-folders';
  return [
    route(
      {
        method: 'GET',
        path,
        operationId: 'listWatchedFolders',
        summary: 'The watched folders, and the files in them that failed',
        result: z.array(watchedFolder),
      },
      () => bus.call('ingestion.listWatched', {}),
    ),
    route(
      {
        method: 'POST',
        path,
        operationId: 'watchFolder',
        summary: 'Watch a folder; for a watched one, replace its options and try its failed files again',
        body: syncingActions['ingestion.watchFolder'].params,
        result: watchedFolder,
      },
      ({ body }) => bus.call('ingestion.watchFolder', body),
    ),
    route(
      {
        method: 'DELETE',
        path,
        operationId: 'unwatchFolder',
        summary: 'Stop watching a folder; its files and the data stay',
        query: syncingActions['ingestion.unwatchFolder'].params,
        result: nothing,
      },
      ({ query }) => bus.call('ingestion.unwatchFolder', query),
    ),
  ];
}
