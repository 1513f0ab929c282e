import { z } from 'zod';
import { action, nothing } from './action.ts';

export const traceId = z.string().regex(/^[\da-f]{16}$/, 'a trace id is 16 hex digits');

/** One step of a trace. It holds no parameter, result or message, since those quote the person's data. */
export const span = z.object({
  trace: z.string(),
  id: z.string(),
  parent: z.string().nullable(),
  service: z.string(),
  name: z.string(),
  /** Milliseconds since 1970. */
  startedAt: z.number(),
  ms: z.number(),
  /** The kind of error. */
  failure: z.string().nullable(),
});
export type SpanRecord = z.output<typeof span>;

export const actionMeasures = z.object({
  action: z.string(),
  calls: z.int(),
  failures: z.int(),
  totalMs: z.number(),
  /** How many calls took no more than each number of milliseconds. */
  buckets: z.record(z.string(), z.int()),
});

/** Counted since the process started. */
export const measures = z.object({
  pid: z.int(),
  startedAt: z.iso.datetime(),
  /** By pm2, since the service was last started by hand. */
  restarts: z.int(),
  memoryBytes: z.int(),
  cpuSeconds: z.number(),
  actions: z.array(actionMeasures),
});
export type Measures = z.output<typeof measures>;

/** Every service of a device answers this, once it is ready. */
export const measure = action(nothing, measures, 2_000);

const collectorUrl = z
  .url({ protocol: /^https?$/, error: 'give an http or https address, such as http://localhost:4318' })
  .max(500)
  .refine((url) => !URL.parse(url)?.username && !URL.parse(url)?.password, 'leave out the user and password');

export const telemetrySettings = z.object({ prometheus: z.boolean(), otlp: collectorUrl.nullable() });
export type TelemetrySettings = z.output<typeof telemetrySettings>;

export const telemetryStatus = telemetrySettings.extend({
  exportedSpans: z.int(),
  problem: z.string().nullable(),
});
export type TelemetryStatus = z.output<typeof telemetryStatus>;

export const telemetryActions = {
  /** Changes what is given, which may be nothing. */
  'gateway.telemetry': action(telemetrySettings.partial(), telemetryStatus),
};

export const telemetryEvents = {
  'telemetry.spans': z.object({ spans: z.array(span) }),
};
