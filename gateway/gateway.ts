import { once } from 'node:events';
import { createServer } from 'node:http';
import { getRequestListener } from '@hono/node-server';
import { followArrivals } from '../lib/arrivals.ts';
import type { LinkGrant } from '../lib/contracts/gateway.ts';
import type { ServiceContext } from '../lib/service.ts';
import { isEveryAddress, type Serving } from '../lib/serving.ts';
import { currentTrace, inSpan, withTrace } from '../lib/trace.ts';
import { Access } from './access.ts';
import { createApp } from './app.ts';
import { securityHeaders } from './browser-safety.ts';
import { createFrontDoor } from './front-door.ts';
import { listenOnPort, type Doors } from './listen.ts';
import { createLiveEvents, type LiveEvents } from './live-events.ts';
import { createPluginCatalog } from './plugin-catalog.ts';
import { offlineFiles } from './offline-files.ts';
import { pluginFiles, revisionsPath } from './plugin-files.ts';
import type { Route } from './route.ts';
import { accessRoutes } from './routes/access.ts';
import { conflictRoutes } from './routes/conflicts.ts';
import { entryRoutes } from './routes/entries.ts';
import { forgetRoutes } from './routes/forget.ts';
import { importRoutes } from './routes/imports.ts';
import { insightsRoute } from './routes/insights.ts';
import { learningRoutes } from './routes/learning.ts';
import { deviceRoutes, meshRoutes } from './routes/mesh.ts';
import { pipeRoutes } from './routes/pipes.ts';
import { pluginRoutes, trustedKeyRoutes } from './routes/plugins.ts';
import { offlineRoutes } from './routes/offline.ts';
import { provenanceRoute } from './routes/provenance.ts';
import { queryRoute } from './routes/query.ts';
import { syncingRoutes, watchRoutes } from './routes/syncing.ts';
import { systemRoutes } from './routes/system.ts';
import { isWatching, telemetryRoutes } from './routes/telemetry.ts';
import { openTelemetry, type Telemetry } from './telemetry/telemetry.ts';
import { describeSite } from './site.ts';

export interface GatewaySetup extends ServiceContext {
  port: number;
  serving?: Serving;
  uploadLimitBytes?: number;
}

export interface Gateway {
  url: string;
  localUrl: string;
  access: Access;
  signInLink(grant?: LinkGrant & { local?: boolean }): string;
  publish: LiveEvents['publish'];
  telemetry: Telemetry;
  stop(): Promise<void>;
}

const defaultUploadLimitBytes = 8 * 2 ** 30;
const slowestUploadMs = 30 * 60_000;
const drainMs = 1_000;

export async function startGateway(setup: GatewaySetup): Promise<Gateway> {
  const { home, bus, log, port, serving = {}, uploadLimitBytes = defaultUploadLimitBytes } = setup;
  const access = new Access(home);
  const server = createServer({ requestTimeout: slowestUploadMs });
  const doors: Doors = serving.host ? [[createFrontDoor(server, serving.tls, log), serving.host]] : [];
  const coversLoopback = serving.host && (isEveryAddress(serving.host) || serving.host === '127.0.0.1');
  // This event starts the server's own watch on slow requests.
  if (coversLoopback) server.emit('listening');
  else doors.push([server, '127.0.0.1']);
  const arrivals = followArrivals();
  for (const [door] of doors) door.on('connection', arrivals.noteConnection);
  const site = describeSite(serving, await listenOnPort(doors, port, home));
  const { url, localUrl } = site;

  const liveEvents = createLiveEvents();
  const catalog = createPluginCatalog(bus, (id) => liveEvents.publish('plugin-manager.changed', id));
  const telemetry = openTelemetry(home);
  const routes = [
    ...systemRoutes({ bus, url, liveEvents }),
    ...accessRoutes(access, site),
    queryRoute(bus, log),
    provenanceRoute(bus),
    ...offlineRoutes(bus, catalog),
    insightsRoute(bus),
    ...importRoutes(bus, home.staging, uploadLimitBytes),
    ...entryRoutes(bus),
    ...deviceRoutes(bus),
    ...meshRoutes(bus),
    ...conflictRoutes(bus),
    ...forgetRoutes(bus),
    ...pluginRoutes(bus, catalog),
    ...trustedKeyRoutes(bus),
    ...pipeRoutes(bus),
    ...syncingRoutes(bus),
    ...watchRoutes(bus),
    ...learningRoutes(bus),
    ...telemetryRoutes(bus, home, telemetry),
  ].map(traced);
  const app = createApp({
    arrivals,
    site,
    log,
    access,
    routes,
    files: pluginFiles(catalog).route('/', offlineFiles()),
  });
  const answer = getRequestListener(app.fetch, { overrideGlobalObjects: false });
  const inHand = new Set<Promise<void>>();

  // Headers are set here and not in the app, so that routes that write to the socket themselves have them too.
  server.on('request', (request, response) =>
    withTrace(() => {
      const trace = currentTrace();
      const startedAt = performance.now();
      response.setHeaders(new Map(Object.entries({ ...securityHeaders, 'x-trace-id': trace ?? '' })));
      response.once('close', () => {
        // Without the query string, which holds the names of the person's files and accounts.
        const path = request.url?.split('?')[0];
        if ((path === revisionsPath || isWatching(request.method, path)) && response.statusCode === 200)
          return;
        const ms = Math.round(performance.now() - startedAt);
        const outcome = response.writableFinished ? 'answered' : 'cut short';
        log.info({ trace, method: request.method, path, status: response.statusCode, ms }, outcome);
      });
      const work = answer(request, response).finally(() => inHand.delete(work));
      inHand.add(work);
    }),
  );

  async function stop(): Promise<void> {
    const closed = Promise.all(doors.map(([door]) => once(door, 'close')));
    liveEvents.endAll();
    telemetry.stop();
    for (const [door] of doors) if (door !== server) door.close();
    server.close();
    const cutOff = setTimeout(() => server.closeAllConnections(), drainMs);
    // A connection that has said nothing yet is not the server's to close.
    await Promise.race([closed, once(AbortSignal.timeout(2 * drainMs), 'abort')]);
    clearTimeout(cutOff);
    // Routes that were cut off still close their queries and remove their uploads.
    await Promise.race([Promise.allSettled(inHand), once(AbortSignal.timeout(drainMs), 'abort')]);
  }

  return {
    url,
    localUrl,
    access,
    signInLink: ({ local, ...grant } = {}) =>
      `${local ? localUrl : url}/#code=${access.credentials.issueCode(grant)}`,
    publish(name, payload) {
      if (name === 'plugin-manager.changed') catalog.markChanged();
      liveEvents.publish(name, payload);
    },
    telemetry,
    stop,
  };
}

/** The span is named by the route's pattern: the path itself may hold a date or a metric's name. */
function traced(route: Route): Route {
  const { method, path, answer } = route;
  if (isWatching(method, path)) return route;
  return { ...route, answer: (context) => inSpan(`${method} ${path}`, () => answer(context)) };
}
