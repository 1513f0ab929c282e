import type { Bus } from '../../lib/bus.ts';
import { nothing } from '../../lib/contracts/action.ts';
import { pinFields, pinId } from '../../lib/contracts/pins.ts';
import { route, type Route } from '../route.ts';

const onePin = { path: '/api/pins/:id', params: pinId, result: nothing };

export function pinRoutes(bus: Bus): Route[] {
  return [
    route(
      {
        method: 'PUT',
        ...onePin,
        operationId: 'setPin',
        summary: 'Pin a query to the home page of every device, or change it; the caller picks the id',
        body: pinFields,
      },
      ({ params, body }) => bus.call('ingestion.setPin', { ...body, ...params }),
    ),
    route(
      { method: 'DELETE', ...onePin, operationId: 'deletePin', summary: 'Remove a pinned query' },
      ({ params }) => bus.call('ingestion.deletePin', params),
    ),
  ];
}
