import { z } from 'zod';
import { parseOrExplain } from '../../../../lib/bus.ts';
import { nodeToDevice } from '../../../../lib/contracts/ids.ts';
import { format } from '../../../../lib/coordinator-protocol.ts';
import { largestBodyBytes, phase } from '../../../../lib/federation/protocol.ts';
import { task, taskToId } from '../../../../lib/federation/task.ts';
import { parseJson, Refusal, type Call, type Route, type RouteParts } from '../route.ts';

const announcement = z.object({ format: z.literal(format), task });
const answering = z.object({ format: z.literal(format), message: z.base64() });

export function aggregatorRoutes({ bus }: RouteParts): Route[] {
  async function announce({ node, body }: Call): Promise<object> {
    const announced = parseJson(announcement, body).task;
    await bus.call('aggregator.announce', { device: nodeToDevice(node), task: announced });
    return { taskId: taskToId(announced) };
  }

  async function model({ captured: [taskId = ''] }: Call): Promise<object> {
    return { shared: known(await bus.call('aggregator.model', { taskId })) };
  }

  async function status({ node, captured: [taskId = ''] }: Call): Promise<object> {
    return known(await bus.call('aggregator.status', { device: nodeToDevice(node), taskId }));
  }

  async function answer({ node, captured: [taskId = '', round, name], body }: Call): Promise<void> {
    const refused = await bus.call('aggregator.answer', {
      device: nodeToDevice(node),
      taskId,
      round: Number(round),
      phase: parseOrExplain(phase, name),
      message: parseJson(answering, body).message,
    });
    if (refused) throw new Refusal(refused.code, refused.message);
  }

  return [
    { method: 'POST', path: /^\/v1\/tasks$/, bodyBytes: largestBodyBytes, answer: announce },
    { method: 'GET', path: /^\/v1\/tasks\/([^/]+)\/model$/, bodyBytes: 0, answer: model },
    { method: 'GET', path: /^\/v1\/tasks\/([^/]+)\/round$/, bodyBytes: 0, answer: status },
    {
      method: 'POST',
      path: /^\/v1\/tasks\/([^/]+)\/rounds\/(\d+)\/(\w+)$/,
      bodyBytes: largestBodyBytes,
      answer,
    },
  ];
}

function known<Value>(value: Value | null): Value {
  if (value === null)
    throw new Refusal('not-found', 'Nobody has announced this task here. Announce it first.');
  return value;
}
