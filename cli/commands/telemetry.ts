import type { JsonOption } from '../arguments.ts';
import { withStack } from '../connect.ts';
import { advise } from '../lines.ts';
import { print, printJson } from '../output.ts';

interface TelemetryOptions extends JsonOption {
  prometheus?: 'on' | 'off';
  otlp?: string;
}

export async function telemetry({ prometheus, otlp, json }: TelemetryOptions): Promise<void> {
  const changes = { prometheus: prometheus && prometheus === 'on', otlp: otlp === 'off' ? null : otlp };
  const [status, { url }] = await withStack((bus) =>
    Promise.all([bus.call('gateway.telemetry', changes), bus.call('gateway.address', {})]),
  );
  if (json) return printJson(status);
  await print(`Prometheus:    ${status.prometheus ? `${url}/api/metrics, with the API token` : 'off'}`);
  await print(
    `OpenTelemetry: ${status.otlp ? `${status.otlp} (spans sent: ${status.exportedSpans})` : 'off'}`,
  );
  if (status.problem) advise(status.problem);
}
