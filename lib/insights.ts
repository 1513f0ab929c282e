/** The findings as the command and the route give them. The dashboard computes its own, from the same query. */
import type { Bus } from './bus.ts';
import {
  analyse,
  findingToSentence,
  rowsToSeries,
  seriesSql,
  type Analysis,
  type Finding,
  type SeriesRow,
} from './sdk/insights/index.ts';
import { selectRows } from './select-rows.ts';

export interface Insight {
  a: string;
  b: string;
  lag_days: number;
  effect: number;
  n: number;
  q: number;
  text: string;
}

export async function analyseStore(bus: Pick<Bus, 'call'>): Promise<Analysis> {
  // The schema that defines the view can be removed.
  const views = await selectRows(
    bus,
    "SELECT 1 FROM information_schema.tables WHERE table_schema = 'metrics' AND table_name = 'daily'",
  );
  return analyse(views.length === 0 ? [] : rowsToSeries(await selectRows<SeriesRow>(bus, seriesSql)));
}

export function findingToInsight(finding: Finding): Insight {
  const { a, b, lagDays, effect, points, q } = finding;
  return { a, b, lag_days: lagDays, effect, n: points.length, q, text: findingToSentence(finding) };
}
