/** Sends spans to an OpenTelemetry collector, as OTLP over HTTP in its JSON encoding. */
import type { SpanRecord } from '../../lib/contracts/telemetry.ts';
import { messageOf } from '../../lib/errors.ts';

export interface OtlpExporter {
  exportedSpans: number;
  /** Why the last batch was lost. */
  problem: string | null;
  add(spans: SpanRecord[]): void;
  stop(): void;
}

const mostWaiting = 5_000;
const timeoutMs = 10_000;
const errorStatus = 2;

/** One request at a time. A batch that fails is dropped, so a collector that is away costs no memory. */
export function createOtlpExporter(collector: string): OtlpExporter {
  const url = new URL(collector);
  url.pathname = url.pathname.replace(/(\/v1\/traces)?\/*$/, '/v1/traces');
  const stopped = new AbortController();
  const waiting: SpanRecord[] = [];
  let isSending = false;

  async function post(spans: SpanRecord[]): Promise<void> {
    const response = await fetch(url, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify(spansToRequest(spans)),
      // Only to the address that the person gave.
      redirect: 'manual',
      signal: AbortSignal.any([stopped.signal, AbortSignal.timeout(timeoutMs)]),
    });
    await response.body?.cancel();
    if (!response.ok) throw new Error(`it answered ${response.status}`);
  }

  async function sendWaiting(): Promise<void> {
    isSending = true;
    while (waiting.length > 0 && !stopped.signal.aborted) {
      const spans = waiting.splice(0);
      try {
        await post(spans);
        exporter.exportedSpans += spans.length;
        exporter.problem = null;
      } catch (error) {
        const cause = messageOf((error as Error).cause ?? error) || 'no connection';
        exporter.problem = `${url} took no traces (${cause}). Check that a collector accepts OTLP over HTTP there.`;
      }
    }
    isSending = false;
  }

  const exporter: OtlpExporter = {
    exportedSpans: 0,
    problem: null,
    add(spans) {
      waiting.push(...spans.slice(0, mostWaiting - waiting.length));
      if (!isSending) void sendWaiting();
    },
    stop: () => stopped.abort(),
  };
  return exporter;
}

function spansToRequest(spans: SpanRecord[]): object {
  return {
    resourceSpans: [...Map.groupBy(spans, ({ service }) => service)].map(([service, own]) => ({
      resource: {
        attributes: [
          { key: 'service.namespace', value: { stringValue: 'shenas' } },
          { key: 'service.name', value: { stringValue: service } },
        ],
      },
      scopeSpans: [{ scope: { name: 'moleculer' }, spans: own.map(spanToOtlp) }],
    })),
  };
}

function spanToOtlp({ trace, id, parent, name, startedAt, ms, failure }: SpanRecord): object {
  const startNs = BigInt(Math.round(startedAt)) * 1_000_000n;
  return {
    traceId: trace.padStart(32, '0'),
    spanId: id,
    parentSpanId: parent ?? undefined,
    name,
    startTimeUnixNano: String(startNs),
    endTimeUnixNano: String(startNs + BigInt(Math.round(ms * 1e6))),
    status: failure ? { code: errorStatus, message: failure } : undefined,
  };
}
