/** Moleculer's tracing and metrics for one service, set up so that an idle process runs no timer for them. */
import {
  METRIC,
  TracerExporters,
  type BrokerOptions,
  type ServiceBroker,
  type Span,
  type TracerOptions,
} from 'moleculer';
import type { Measures, SpanRecord } from './contracts/telemetry.ts';
import { errorKinds } from './errors.ts';
import { recordSpansWith } from './trace.ts';

export interface Telemetry {
  options: BrokerOptions;
  /** Before the broker starts. */
  attach(broker: ServiceBroker): void;
  measure(): Measures;
  /** Sends the spans in hand now. */
  flush(): Promise<void>;
}

/** A metric's value for one set of labels. */
interface Sample {
  labels: { action: string; type: string };
  value: number;
  count: number;
  sum: number;
  buckets: Record<string, number>;
}

/** Actions by which a service is watched. Watching must not fill what it shows. */
const watchingActions = ['health', 'measure'];
const batchMs = 500;
const mostSpansInBatch = 2_000;

export function createTelemetry(service: string): Telemetry {
  let broker: ServiceBroker | undefined;
  let pending: SpanRecord[] = [];

  async function flush(): Promise<void> {
    const spans = pending;
    pending = [];
    // While the bus is away they are lost, and nothing else is.
    if (spans.length > 0) await broker?.broadcast('telemetry.spans', { spans }).catch(() => undefined);
  }

  class BatchExporter extends TracerExporters.Base {
    override spanFinished(span: Span): void {
      if (pending.length === 0) setTimeout(flush, batchMs).unref();
      if (pending.length < mostSpansInBatch) pending.push(spanToRecord(span, service));
    }
  }

  function samplesOf(name: string): Sample[] {
    const all = (broker?.metrics.getMetric(name)?.snapshot() ?? []) as unknown as Sample[];
    return all.filter(
      ({ labels }) =>
        labels.type === 'local' && !watchingActions.includes(labels.action.slice(service.length + 1)),
    );
  }

  // Moleculer takes an instance, though its types list only names and options.
  const exporter = new BatchExporter({}) as unknown as TracerOptions['exporter'];
  return {
    options: {
      tracing: { enabled: true, exporter, tags: { action: { params: false } } },
      metrics: { enabled: true, collectProcessMetrics: false },
    },
    attach(own) {
      broker = own;
      recordSpansWith(own.tracer);
      // Rates and quantiles each keep a timer running for every action. Counts and buckets tell the same.
      for (const metric of own.metrics.store.values())
        Object.assign(metric, { rate: false, quantiles: undefined });
    },
    measure() {
      const { user, system } = process.cpuUsage();
      const errors = samplesOf(METRIC.MOLECULER_REQUEST_ERROR_TOTAL);
      return {
        pid: process.pid,
        startedAt: new Date(performance.timeOrigin).toISOString(),
        // pm2 puts its record of a process into the environment.
        restarts: Number(process.env.restart_time) || 0,
        memoryBytes: process.memoryUsage.rss(),
        cpuSeconds: (user + system) / 1e6,
        actions: samplesOf(METRIC.MOLECULER_REQUEST_TIME).map(
          ({ labels: { action }, count, sum, buckets }) => ({
            action,
            calls: count,
            failures: errors.reduce(
              (total, { labels, value }) => total + (labels.action === action ? value : 0),
              0,
            ),
            totalMs: sum,
            buckets,
          }),
        ),
      };
    },
    flush,
  };
}

function spanToRecord(
  { traceID, id, parentID, name, startTime, duration, error }: Span,
  service: string,
): SpanRecord {
  const { kind, type } = (error ?? {}) as { kind?: string; type?: string };
  return {
    trace: traceID,
    id: uuidToSpanId(id),
    parent: parentID ? uuidToSpanId(parentID) : null,
    service,
    name,
    startedAt: startTime ?? 0,
    ms: Math.round((duration ?? 0) * 100) / 100,
    failure: error ? (errorKinds.find((known) => known === (kind ?? type)) ?? 'internal') : null,
  };
}

/** Eight bytes, as OpenTelemetry has them. */
function uuidToSpanId(uuid: string): string {
  return uuid.replaceAll('-', '').slice(-16);
}
