import { messageOf } from '../../../lib/errors.ts';
import { InputError } from '../../../lib/sdk/input-error.ts';
import type { PipeAccess } from '../pipes/access.ts';
import type { ConfinedProcess } from './confined-process.ts';
import type { ChildCall } from './protocol.ts';

interface Answer {
  value: unknown;
  body?: Uint8Array;
}

/** A call that fails is the pipe's to handle, so it gets the fault as its reply. */
export async function replyWith(child: ConfinedProcess, id: number, answer: Promise<Answer>): Promise<void> {
  try {
    const { value, body } = await answer;
    await child.send({ type: 'reply', id, value }, body);
  } catch (error) {
    const { problem, cure } =
      error instanceof InputError ? error : { problem: messageOf(error), cure: undefined };
    await child.send({ type: 'reply', id, fault: { problem, cure } });
  }
}

export async function answerFromFolder(
  access: PipeAccess,
  { verb, field, path }: Extract<ChildCall, { type: 'folder' }>,
): Promise<Answer> {
  const folder = access.folder(field);
  if (verb === 'list') return { value: await folder.list(path) };
  const bytes = await folder.read(path);
  return { value: bytes !== null, body: bytes ?? undefined };
}
