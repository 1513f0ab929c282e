import type { Bus } from '../../lib/bus.ts';
import { learnerActions } from '../../lib/contracts/learner.ts';
import { route, type Route } from '../route.ts';

const oneModel = learnerActions['learner.predict'].params;

export function learningRoutes(bus: Bus): Route[] {
  return [
    route(
      {
        method: 'GET',
        path: '/api/learning',
        operationId: 'getLearningStatus',
        summary: 'Each model: whether the person takes part, its shared weights and rounds; and the budget',
        result: learnerActions['learner.status'].result,
      },
      () => bus.call('learner.status', {}),
    ),
    route(
      {
        method: 'GET',
        path: '/api/learning/models/:model/outlook',
        operationId: 'predict',
        summary: "A model's forecasts, alerts and suggestions, its record, and which weights it uses",
        params: oneModel,
        result: learnerActions['learner.predict'].result,
      },
      ({ params }) => bus.call('learner.predict', params),
    ),
    route(
      {
        method: 'POST',
        path: '/api/learning/models/:model/join',
        operationId: 'joinModel',
        summary: 'Take part in rounds, training on this device; `noise: false` needs `confirmed: true`',
        params: oneModel,
        body: learnerActions['learner.join'].params.omit({ model: true }),
        result: learnerActions['learner.join'].result,
      },
      ({ params, body }) => bus.call('learner.join', { ...params, ...body }),
    ),
    route(
      {
        method: 'POST',
        path: '/api/learning/models/:model/leave',
        operationId: 'leaveModel',
        summary: 'Stop taking part, on every device',
        params: oneModel,
        result: learnerActions['learner.leave'].result,
      },
      ({ params }) => bus.call('learner.leave', params),
    ),
    route(
      {
        method: 'GET',
        path: '/api/learning/budget',
        operationId: 'getPrivacyBudget',
        summary: 'The epsilon spent in the last 365 days, and the latest rounds of all devices',
        result: learnerActions['learner.budget'].result,
      },
      () => bus.call('learner.budget', {}),
    ),
    route(
      {
        method: 'PUT',
        path: '/api/learning/budget',
        operationId: 'setPrivacyBudget',
        summary: 'Set the yearly epsilon, for all models and devices',
        body: learnerActions['learner.setBudget'].params,
        result: learnerActions['learner.setBudget'].result,
      },
      ({ body }) => bus.call('learner.setBudget', body),
    ),
    route(
      {
        method: 'GET',
        path: '/api/learning/sent',
        operationId: 'listSentUpdates',
        summary: 'The latest updates that this device sent, newest first',
        query: learnerActions['learner.sent'].params,
        result: learnerActions['learner.sent'].result,
      },
      ({ query }) => bus.call('learner.sent', query),
    ),
    route(
      {
        method: 'GET',
        path: '/api/learning/sent/:id',
        operationId: 'getSentUpdate',
        summary: 'One update: clipped, with noise, and the masked bytes that left',
        params: learnerActions['learner.sentUpdate'].params,
        result: learnerActions['learner.sentUpdate'].result,
      },
      ({ params }) => bus.call('learner.sentUpdate', params),
    ),
  ];
}
