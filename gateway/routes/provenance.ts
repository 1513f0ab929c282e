import type { Bus } from '../../lib/bus.ts';
import { provenance, storedRow } from '../../lib/contracts/provenance.ts';
import { route, type Route } from '../route.ts';

export function provenanceRoute(bus: Bus): Route {
  return route(
    {
      method: 'POST',
      path: '/api/provenance',
      operationId: 'traceRow',
      summary: 'The event in the log that wrote a stored row',
      allowsReadOnly: true,
      body: storedRow,
      result: provenance,
    },
    ({ body }) => bus.call('store.provenance', body),
  );
}
