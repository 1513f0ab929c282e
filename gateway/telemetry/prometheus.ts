/** The services' measures in Prometheus's text format. Label values are names from the contracts, and need no escaping. */
import type { ServiceState } from './services.ts';

type Sample = [suffixAndLabels: string, value: number | null];

export const prometheusMediaType = 'text/plain; version=0.0.4; charset=utf-8';

export function statesToPrometheus(states: ServiceState[]): string {
  const byService = (valueOf: (state: ServiceState) => number | null): Sample[] =>
    states.map((state) => [`{service="${state.name}"}`, valueOf(state)]);
  const calls = states.flatMap(({ name, actions }) =>
    actions.map((counts) => ({ ...counts, labels: `service="${name}",action="${counts.action}"` })),
  );
  return [
    family(
      'up',
      'gauge',
      'Whether the service answers',
      byService(({ status }) => Number(status === 'online')),
    ),
    family(
      'restarts_total',
      'counter',
      'Restarts after a crash',
      byService(({ restarts }) => restarts),
    ),
    family(
      'resident_memory_bytes',
      'gauge',
      'Resident memory',
      byService(({ memoryBytes }) => memoryBytes),
    ),
    family(
      'cpu_seconds_total',
      'counter',
      'User and system time',
      byService(({ cpuSeconds }) => cpuSeconds),
    ),
    family(
      'call_failures_total',
      'counter',
      'Calls that were refused or failed',
      calls.map(({ labels, failures }) => [`{${labels}}`, failures]),
    ),
    family(
      'call_duration_seconds',
      'histogram',
      'Time to answer a call',
      calls.flatMap(({ labels, buckets, calls: count, totalMs }): Sample[] => [
        ...Object.entries(buckets).map(([ms, within]): Sample => [
          `_bucket{${labels},le="${Number(ms) / 1000}"}`,
          within,
        ]),
        [`_bucket{${labels},le="+Inf"}`, count],
        [`_sum{${labels}}`, totalMs / 1000],
        [`_count{${labels}}`, count],
      ]),
    ),
  ].join('');
}

function family(name: string, type: string, help: string, samples: Sample[]): string {
  const lines = samples
    .filter(([, value]) => value !== null)
    .map(([rest, value]) => `shenas_${name}${rest} ${value}\n`);
  return `# HELP shenas_${name} ${help}.\n# TYPE shenas_${name} ${type}\n${lines.join('')}`;
}
