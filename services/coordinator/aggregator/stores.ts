/** What the aggregator keeps in JetStream. */
import { z } from 'zod';
import { deviceId } from '../../../lib/contracts/ids.ts';
import type { RoundSettings } from '../../../lib/coordinator-settings.ts';
import { sharedModel, task, taskId } from '../../../lib/federation/task.ts';
import type { Bucket, Retention } from '../state.ts';
import { roundState } from './round-state.ts';

const versioned = z.object({ format: z.literal(1) });
const schemas = {
  /** One entry, so that the number of tasks is checked atomically. */
  index: versioned.extend({ tasks: z.array(z.object({ taskId, device: deviceId, at: z.number() })) }),
  models: versioned.extend({ task, shared: sharedModel }),
  rounds: roundState,
  /** Under `<task>.<round>.<hash>`. */
  messages: versioned.extend({ message: z.base64() }),
};

export type Stores = { [Name in keyof typeof schemas]: Bucket<z.infer<(typeof schemas)[Name]>> };
export type OpenBucket = <Value>(
  name: string,
  schema: z.ZodType<Value>,
  retention: Retention,
) => Promise<Bucket<Value>>;

export const indexKey = 'all';

export async function openStores(open: OpenBucket, settings: RoundSettings): Promise<Stores> {
  // A round deletes its messages. The age is for one that a crash left behind, and outlasts the longest round.
  const leftOver = { seconds: 90 * 86_400, bytes: settings.messageBytes };
  return {
    index: await open('tasks', schemas.index, { seconds: 0 }),
    models: await open('models', schemas.models, { seconds: 0 }),
    rounds: await open('rounds', schemas.rounds, { seconds: 0 }),
    messages: await open('messages', schemas.messages, leftOver),
  };
}
