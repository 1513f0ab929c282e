import { z } from 'zod';
import type { Bus } from '../../lib/bus.ts';
import { telemetrySettings, telemetryStatus, traceId } from '../../lib/contracts/telemetry.ts';
import { ShenasError } from '../../lib/errors.ts';
import type { Home } from '../../lib/home.ts';
import { route, type Route } from '../route.ts';
import { logFilter, readLogs } from '../telemetry/logs.ts';
import { prometheusMediaType, statesToPrometheus } from '../telemetry/prometheus.ts';
import { readServices, serviceState } from '../telemetry/services.ts';
import type { Telemetry } from '../telemetry/telemetry.ts';
import { traceSummary, wholeTrace } from '../telemetry/traces.ts';

const logLine = z.looseObject({
  service: z.string(),
  level: z.string(),
  msg: z.string(),
  time: z.string().optional(),
});

/** Whether a request only watches shenas. It leaves no trace, and no log line if it succeeds. */
export function isWatching(method: string | undefined, path = ''): boolean {
  return (
    method === 'GET' &&
    /^\/api\/(system\/|(health|status|events|metrics|access|tokens|cursor|offline-files)$)/.test(path)
  );
}

export function telemetryRoutes(bus: Bus, home: Home, telemetry: Telemetry): Route[] {
  return [
    route(
      {
        method: 'GET',
        path: '/api/system/services',
        operationId: 'listServices',
        summary: "Each service's state, memory, restarts and calls",
        result: z.array(serviceState),
      },
      () => readServices(bus, home),
    ),
    route(
      {
        method: 'GET',
        path: '/api/system/logs',
        operationId: 'listLogLines',
        summary: 'What the services logged, newest first',
        query: logFilter,
        result: z.array(logLine),
      },
      ({ query }) => readLogs(home, query),
    ),
    route(
      {
        method: 'GET',
        path: '/api/system/traces',
        operationId: 'listTraces',
        summary: 'The traces in memory, newest first',
        result: z.array(traceSummary),
      },
      async () => telemetry.traces.list(),
    ),
    route(
      {
        method: 'GET',
        path: '/api/system/traces/:id',
        operationId: 'getTrace',
        summary: "A trace's spans; the id is an answer's x-trace-id header",
        params: z.object({ id: traceId }),
        result: wholeTrace,
      },
      async ({ params: { id } }) => {
        const found = telemetry.traces.find(id);
        if (found) return found;
        const cause = 'A trace arrives within a second, and only the latest are kept';
        throw new ShenasError('not-found', `There is no trace ${id}. ${cause}.`);
      },
    ),
    route(
      {
        method: 'GET',
        path: '/api/system/telemetry',
        operationId: 'getTelemetry',
        summary: 'Whether metrics are served and traces exported',
        result: telemetryStatus,
      },
      async () => telemetry.configure(),
    ),
    route(
      {
        method: 'PATCH',
        path: '/api/system/telemetry',
        operationId: 'setTelemetry',
        summary: 'Turn the Prometheus endpoint or the OpenTelemetry exporter on or off',
        body: telemetrySettings.partial(),
        result: telemetryStatus,
      },
      async ({ body }) => telemetry.configure(body),
    ),
    route(
      {
        method: 'GET',
        path: '/api/metrics',
        operationId: 'getMetrics',
        summary: 'Metrics for Prometheus, once that is turned on',
        streams: prometheusMediaType,
      },
      async () => {
        if (!telemetry.configure().prometheus)
          throw new ShenasError(
            'not-found',
            'This endpoint is off. Run `shenasctl telemetry --prometheus on`.',
          );
        const text = statesToPrometheus(await readServices(bus, home));
        return new Response(text, { headers: { 'content-type': prometheusMediaType } });
      },
    ),
  ];
}
