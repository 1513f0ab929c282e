import type { Outcome } from './autocannon.ts';
import type { Workload } from './workloads.ts';

/** NaN for no values, which is under no threshold. */
export function percentile(values: number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.ceil(values.length * share) - 1] ?? NaN;
}

/** The same thresholds as in k6/scenario.ts. */
export function missedThresholds(
  { p95Ms, isFlood }: Workload,
  { servedMs, refusedMs, failures }: Outcome,
): string[] {
  const p95 = percentile(isFlood ? refusedMs : servedMs, 0.95);
  return [
    failures > 0 && `${failures} requests failed`,
    isFlood && refusedMs.length === 0 && 'nothing was refused',
    !isFlood && refusedMs.length > 0 && `${refusedMs.length} requests were refused`,
    !(p95 < p95Ms) && `the 95th percentile is ${Math.round(p95)} ms, and must be under ${p95Ms}`,
  ].filter((miss) => typeof miss === 'string');
}

export function describeTimes(ms: number[]): string {
  if (ms.length === 0) return '0';
  const [median, p95, longest] = [0.5, 0.95, 1].map((share) => Math.round(percentile(ms, share)));
  return `${ms.length} (median ${median} ms, p95 ${p95}, longest ${longest})`;
}
