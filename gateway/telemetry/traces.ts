/** The latest traces, in memory. */
import { z } from 'zod';
import { span, type SpanRecord } from '../../lib/contracts/telemetry.ts';

export const traceSummary = z.object({
  id: z.string(),
  /** That of its longest span. */
  name: z.string(),
  startedAt: z.number(),
  ms: z.number(),
  services: z.array(z.string()),
  failure: z.string().nullable(),
});
export const wholeTrace = traceSummary.extend({ spans: z.array(span), spansLeftOut: z.int() });
export type TraceSummary = z.output<typeof traceSummary>;

export interface Traces {
  add(spans: SpanRecord[]): void;
  /** Newest first. */
  list(): TraceSummary[];
  find(id: string): z.output<typeof wholeTrace> | undefined;
}

interface Kept {
  longest: SpanRecord;
  spans: SpanRecord[];
  countByName: Map<string, number>;
  spansLeftOut: number;
}

const traceLimits = { traces: 300, spans: 10_000, spansOfOneName: 50 };

export function createTraces(limits = traceLimits): Traces {
  const keptById = new Map<string, Kept>();
  let spanCount = 0;

  function addOne(added: SpanRecord): void {
    const kept: Kept = keptById.get(added.trace) ?? {
      longest: added,
      spans: [],
      countByName: new Map(),
      spansLeftOut: 0,
    };
    keptById.set(added.trace, kept);
    const count = kept.countByName.get(added.name) ?? 0;
    // By name, so that a thousand pages of a result leave room for the steps that follow them.
    if (count >= limits.spansOfOneName && !(added.failure && count === limits.spansOfOneName)) {
      kept.spansLeftOut++;
      return;
    }
    kept.countByName.set(added.name, count + 1);
    kept.spans.push(added);
    spanCount++;
    if (added.ms > kept.longest.ms) kept.longest = added;
  }

  /** The oldest of the commonest kind: a morning of queries must not push out the night's one sync. */
  function dropOne(): void {
    const kinds = Map.groupBy(keptById.values(), ({ longest }) => longest.name);
    const [oldest] = [...kinds.values()].reduce((most, kind) => (kind.length > most.length ? kind : most));
    if (!oldest) return;
    keptById.delete(oldest.longest.trace);
    spanCount -= oldest.spans.length;
  }

  return {
    add(spans) {
      spans.forEach(addOne);
      while (keptById.size > limits.traces || spanCount > limits.spans) dropOne();
    },
    list: () => [...keptById.values()].map(summarise).sort((a, b) => b.startedAt - a.startedAt),
    find(id) {
      const kept = keptById.get(id);
      return (
        kept && { ...summarise(kept), spans: kept.spans.toSorted(byStart), spansLeftOut: kept.spansLeftOut }
      );
    },
  };
}

function byStart(a: SpanRecord, b: SpanRecord): number {
  return a.startedAt - b.startedAt || b.ms - a.ms;
}

function summarise({ longest, spans }: Kept): TraceSummary {
  const inOrder = spans.toSorted(byStart);
  const startedAt = inOrder[0]?.startedAt ?? 0;
  return {
    id: longest.trace,
    name: longest.name,
    startedAt,
    ms: Math.max(...spans.map((one) => one.startedAt - startedAt + one.ms)),
    services: [...new Set(inOrder.map(({ service }) => service))],
    failure: inOrder.find(({ failure }) => failure)?.failure ?? null,
  };
}
