import { messageOf } from '../../../lib/errors.ts';
import type { ConfinedProcess } from './confined-process.ts';
import { childMessage, type ChildMessage } from './protocol.ts';

/** The pipe is at fault. The message goes on from "The pipe failed:", and may hold the pipe's own text. */
export class PipeFault extends Error {}

export async function receiveMessage(
  child: ConfinedProcess,
): Promise<{ message: ChildMessage; body: Buffer; bytes: number }> {
  const { header, body, bytes } = await child.receive().catch((error: unknown) => {
    throw new PipeFault(messageOf(error));
  });
  const { data: message, error } = childMessage.safeParse(header);
  if (message) return { message, body, bytes };
  const [issue] = error.issues;
  const detail = issue?.path.length ? ` (${issue.path.join('.')}: ${issue.message})` : '';
  throw new PipeFault(`it sent a message that shenas does not know${detail}`);
}
