import { createHash } from 'node:crypto';
import { z } from 'zod';
import type { Bus } from '../../lib/bus.ts';
import { cursors } from '../../lib/contracts/tables.ts';
import { engineUrls } from '../offline-files.ts';
import { isInUse, revisionOf, runsInBrowser, type PluginCatalog } from '../plugin-catalog.ts';
import { servedPaths } from '../plugin-files.ts';
import { route, type Route } from '../route.ts';

/** For a browser that keeps a copy of the tables and of the dashboard. */
export function offlineRoutes(bus: Bus, catalog: PluginCatalog): Route[] {
  return [
    route(
      {
        method: 'GET',
        path: '/api/cursor',
        operationId: 'getCursor',
        summary: 'The last event of each log that the tables hold. While it stays, they do not change',
        result: z.object({ format: z.literal(1), cursor: cursors }),
      },
      async () => ({ format: 1 as const, cursor: await bus.call('store.cursors', {}) }),
    ),
    route(
      {
        method: 'GET',
        path: '/api/offline-files',
        operationId: 'listOfflineFiles',
        summary:
          "The dashboard's files and the browser's engine, with a revision that changes with any of them",
        result: z.object({
          format: z.literal(1),
          revision: z.string(),
          files: z.array(z.string()),
          engine: z.object({ worker: z.string(), module: z.string() }),
        }),
      },
      async () => {
        const plugins = await catalog.list();
        const shown = plugins.filter((plugin) => runsInBrowser(plugin) && isInUse(plugin, plugins));
        const engine = engineUrls();
        const revision = createHash('sha256').update(JSON.stringify([engine, shown.map(revisionOf)]));
        return {
          format: 1 as const,
          revision: revision.digest('hex').slice(0, 16),
          files: ['/', '/live.js', '/theme.css', ...shown.flatMap(servedPaths)],
          engine,
        };
      },
    ),
  ];
}
