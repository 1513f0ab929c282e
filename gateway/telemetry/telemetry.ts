/** Gathers the services' spans, and lets telemetry out only by the ways that the person has turned on. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { telemetrySettings } from '../../lib/contracts/telemetry.ts';
import type { SpanRecord, TelemetrySettings, TelemetryStatus } from '../../lib/contracts/telemetry.ts';
import { writeFileDurably } from '../../lib/durable-file.ts';
import { hasCode } from '../../lib/errors.ts';
import type { Home } from '../../lib/home.ts';
import { createOtlpExporter } from './otlp.ts';
import { createTraces, type Traces } from './traces.ts';

export interface Telemetry {
  traces: Traces;
  record(spans: SpanRecord[]): void;
  /** Changes what is given, which may be nothing. */
  configure(changes?: Partial<TelemetrySettings>): TelemetryStatus;
  stop(): void;
}

const settingsFile = telemetrySettings.extend({ format: z.literal(1) });

export function openTelemetry(home: Home): Telemetry {
  const file = join(home.state, 'telemetry.json');
  const traces = createTraces();
  let { settings, damage } = readSettings(file);
  let exporter = settings.otlp ? createOtlpExporter(settings.otlp) : undefined;

  function change({
    prometheus = settings.prometheus,
    otlp = settings.otlp,
  }: Partial<TelemetrySettings>): void {
    writeFileDurably(file, JSON.stringify({ format: 1, prometheus, otlp }));
    if (otlp !== settings.otlp) {
      exporter?.stop();
      exporter = otlp ? createOtlpExporter(otlp) : undefined;
    }
    settings = { prometheus, otlp };
    damage = undefined;
  }

  return {
    traces,
    record(spans) {
      traces.add(spans);
      exporter?.add(spans);
    },
    configure(changes = {}) {
      if (Object.values(changes).some((value) => value !== undefined)) change(changes);
      return {
        ...settings,
        exportedSpans: exporter?.exportedSpans ?? 0,
        problem: damage ?? exporter?.problem ?? null,
      };
    },
    stop: () => exporter?.stop(),
  };
}

function readSettings(file: string): { settings: TelemetrySettings; damage?: string } {
  try {
    const { prometheus, otlp } = settingsFile.parse(JSON.parse(readFileSync(file, 'utf8')));
    return { settings: { prometheus, otlp } };
  } catch (error) {
    const damage = `${file} cannot be read, so both are off. Set them again.`;
    return {
      settings: { prometheus: false, otlp: null },
      damage: hasCode(error, 'ENOENT') ? undefined : damage,
    };
  }
}
