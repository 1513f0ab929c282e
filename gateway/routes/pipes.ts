import type { Bus } from '../../lib/bus.ts';
import { nothing } from '../../lib/contracts/action.ts';
import { pipeActions, pipeForm, syncReport } from '../../lib/contracts/pipes.ts';
import { route, type Route } from '../route.ts';

const { params } = pipeActions['ingestion.getPipeForm'];

/** Credentials travel only in a body, which is never logged, and no answer has a field for their values. */
export function pipeRoutes(bus: Bus): Route[] {
  return [
    route(
      {
        method: 'GET',
        path: '/api/pipes/:name/form',
        operationId: 'getPipeForm',
        summary: "A pipe's settings, and which of its credentials are set",
        params,
        result: pipeForm,
      },
      (request) => bus.call('ingestion.getPipeForm', request.params),
    ),
    route(
      {
        method: 'PATCH',
        path: '/api/pipes/:name/form',
        operationId: 'configurePipe',
        summary: 'Change the given credentials and settings; an empty text clears one',
        params,
        body: pipeActions['ingestion.configurePipe'].params.omit({ name: true }),
        result: pipeForm,
      },
      (request) => bus.call('ingestion.configurePipe', { ...request.body, ...request.params }),
    ),
    route(
      {
        method: 'POST',
        path: '/api/pipes/:name/sign-in',
        operationId: 'signInPipe',
        summary: 'Try a sign-in once, or answer its `signIn.question`; the answers are not stored',
        params,
        body: pipeActions['ingestion.signInPipe'].params.omit({ name: true }),
        result: pipeForm,
      },
      (request) => bus.call('ingestion.signInPipe', { ...request.body, ...request.params }),
    ),
    route(
      {
        method: 'DELETE',
        path: '/api/pipes/:name/credentials',
        operationId: 'signOutPipe',
        summary: "Delete a pipe's credentials; its data stays",
        params,
        result: nothing,
      },
      (request) => bus.call('ingestion.signOutPipe', request.params),
    ),
    route(
      {
        method: 'POST',
        path: '/api/pipes/:name/sync',
        operationId: 'syncPipe',
        summary: 'Fetch now; answers when the rows can be queried. `full` ignores the cursors',
        params,
        body: pipeActions['ingestion.syncPipe'].params.omit({ name: true }),
        result: syncReport,
      },
      (request) => bus.call('ingestion.syncPipe', { ...request.body, ...request.params }),
    ),
  ];
}
