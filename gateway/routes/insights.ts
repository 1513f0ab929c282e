import { z } from 'zod';
import type { Bus } from '../../lib/bus.ts';
import { analyseStore, findingToInsight } from '../../lib/insights.ts';
import { route, type Route } from '../route.ts';

const insight = z.object({
  a: z.string(),
  b: z.string(),
  lag_days: z.int().describe('The days by which a comes before b'),
  effect: z.number().describe('The difference in b that goes with one unit more of a'),
  n: z.int().describe('The days compared'),
  q: z.number().describe('The least false discovery rate at which this is a finding'),
  text: z.string(),
});

export function insightsRoute(bus: Bus): Route {
  return route(
    {
      method: 'GET',
      path: '/api/insights',
      operationId: 'listInsights',
      summary: 'Daily metrics that move together, the surest first',
      result: z.array(insight),
    },
    async () => (await analyseStore(bus)).findings.map(findingToInsight),
  );
}
