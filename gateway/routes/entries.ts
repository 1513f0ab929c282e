import { z } from 'zod';
import type { Bus } from '../../lib/bus.ts';
import { nothing } from '../../lib/contracts/action.ts';
import { actions } from '../../lib/contracts/index.ts';
import { dailyKey, delivery, journalEntry, journalFields } from '../../lib/contracts/entries.ts';
import { route, type Route } from '../route.ts';
import { correctionRoutes } from './corrections.ts';
import { pinRoutes } from './pins.ts';

const oneEntry = { path: '/api/journal/:id', params: z.object({ id: z.string() }) };
const oneNumber = { path: '/api/daily/:date/:metric', params: dailyKey };

/** What the person enters or corrects by hand. */
export function entryRoutes(bus: Bus): Route[] {
  return [
    ...correctionRoutes(bus),
    ...pinRoutes(bus),
    route(
      {
        method: 'POST',
        path: '/api/journal',
        operationId: 'addJournalEntry',
        summary: "Add a journal entry; the date defaults to the person's today",
        query: delivery,
        body: journalFields.partial(),
        result: journalEntry,
      },
      ({ query, body, bearer }) =>
        bus.call('ingestion.addJournalEntry', {
          ...body,
          ...query,
          ...(bearer?.name && { via: bearer.name }),
        }),
    ),
    route(
      {
        method: 'PATCH',
        ...oneEntry,
        operationId: 'editJournalEntry',
        summary: 'Change the given fields of a journal entry',
        body: journalFields.partial(),
        result: journalEntry,
      },
      ({ params, body }) => bus.call('ingestion.editJournalEntry', { ...body, ...params }),
    ),
    route(
      {
        method: 'DELETE',
        ...oneEntry,
        operationId: 'deleteJournalEntry',
        summary: 'Delete a journal entry',
        result: nothing,
      },
      ({ params }) => bus.call('ingestion.deleteJournalEntry', params),
    ),
    route(
      {
        method: 'PUT',
        ...oneNumber,
        operationId: 'setDaily',
        summary: 'Set a daily number, such as mood or weight_kg',
        query: delivery,
        body: z.object({ value: z.number() }),
        result: actions['ingestion.setDaily'].result,
      },
      ({ params, query, body }) => bus.call('ingestion.setDaily', { ...params, ...query, ...body }),
    ),
    route(
      {
        method: 'DELETE',
        ...oneNumber,
        operationId: 'deleteDaily',
        summary: 'Delete a daily number that was entered by hand',
        result: nothing,
      },
      ({ params }) => bus.call('ingestion.deleteDaily', params),
    ),
  ];
}
