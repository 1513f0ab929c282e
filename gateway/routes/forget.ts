import { z } from 'zod';
import type { Bus } from '../../lib/bus.ts';
import { forgetReport, forgetting } from '../../lib/contracts/store.ts';
import { route, type Route } from '../route.ts';

/** A blank filter, as from an empty form field, must not widen the choice to the whole source. */
const filter = z.string().regex(/\S/, 'give it a value, or leave it out').optional();
const choice = {
  body: forgetting.extend({ table: filter, where: filter, containing: filter }),
  result: forgetReport,
};

export function forgetRoutes(bus: Bus): Route[] {
  return [
    route(
      {
        method: 'POST',
        path: '/api/forget/preview',
        operationId: 'previewForget',
        summary: 'Count and sample the rows that /api/forget would erase',
        ...choice,
      },
      ({ body }) => bus.call('store.previewForget', body),
    ),
    route(
      {
        method: 'POST',
        path: '/api/forget',
        operationId: 'forget',
        summary: "Erase a source's data, or chosen rows of it, for good and on every device",
        ...choice,
      },
      ({ body }) => bus.call('store.forget', body),
    ),
  ];
}
