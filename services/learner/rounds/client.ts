/** A device's side of lib/federation/protocol.ts, for one task. Every answer is checked. */
import { z } from 'zod';
import { bodyOf, notUnderstood, readJson, refusalCodeOf } from '../../../lib/coordinator-client/answers.ts';
import {
  createSignedClient,
  jsonBody,
  transferMs,
  type Wish,
} from '../../../lib/coordinator-client/signed.ts';
import { format } from '../../../lib/coordinator-protocol.ts';
import { messageOf } from '../../../lib/errors.ts';
import { answerRefusal, largestBodyBytes, roundStatus } from '../../../lib/federation/protocol.ts';
import type { AnswerRefusal, Phase, RoundStatus } from '../../../lib/federation/protocol.ts';
import { fitsTask, sharedModel, taskToId } from '../../../lib/federation/task.ts';
import type { SharedModel, Task } from '../../../lib/federation/types.ts';
import type { Connection } from './types.ts';

export interface RoundClient {
  /** Announces the task if the coordinator does not know it. */
  status(): Promise<RoundStatus>;
  /** Announces nothing. */
  model(): Promise<SharedModel>;
  /** Null if the message was taken. */
  answer(round: number, phase: Phase, message: string): Promise<AnswerRefusal | null>;
  close(): void;
}

const versioned = { format: z.literal(format) };
const statusAnswer = roundStatus.extend(versioned);
const modelAnswer = z.object({ ...versioned, shared: sharedModel });
/** The aggregator knows devices, and not their copies. */
const instance = '00000000';

export function createRoundClient({ url, key, confineTo, signal }: Connection, task: Task): RoundClient {
  const closing = new AbortController();
  const ending = signal ? AbortSignal.any([signal, closing.signal]) : closing.signal;
  const client = createSignedClient({ url, key, instance, confineTo }, ending);
  const path = `/v1/tasks/${taskToId(task)}`;
  const request = (wish: Wish) =>
    client.request({ answerBytes: largestBodyBytes, timeoutMs: transferMs, ...wish });

  return {
    async status() {
      const look = () => request({ method: 'GET', path: `${path}/round` });
      let answer = await look();
      if (refusalCodeOf(answer) === 'not-found') {
        bodyOf(await request({ method: 'POST', path: '/v1/tasks', body: jsonBody({ task }) }), client.url);
        answer = await look();
      }
      const status = readJson(statusAnswer, bodyOf(answer, client.url));
      if (!status) throw notUnderstood(client.url);
      return status;
    },
    async model() {
      const answer = await request({ method: 'GET', path: `${path}/model` });
      if (refusalCodeOf(answer) === 'not-found') return task.start;
      const shared = readJson(modelAnswer, bodyOf(answer, client.url))?.shared;
      if (!shared || !fitsTask(task, shared))
        throw notUnderstood(client.url, 'a model that does not fit the task');
      return shared.version === 0 ? task.start : shared;
    },
    async answer(round, phase, message) {
      const answer = await request({
        method: 'POST',
        path: `${path}/rounds/${round}/${phase}`,
        body: jsonBody({ message }),
      });
      try {
        bodyOf(answer, client.url);
        return null;
      } catch (error) {
        const code = answerRefusal.shape.code.safeParse(refusalCodeOf(answer)).data;
        if (!code) throw error;
        return { code, message: messageOf(error) };
      }
    },
    close() {
      closing.abort();
      client.close();
    },
  };
}
