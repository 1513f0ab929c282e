import { InputError } from '../../../../lib/sdk/input-error.ts';
import type { InputFile } from '../../../../lib/sdk/pipe.ts';
import { callInTurn, type Reply } from './channel.ts';

/** A whole one fits in the socket's buffer, so it is there when the pipe asks. */
export const chunkBytes = 128 * 1024;
const chunksAhead = 4;
const maxWholeMegabytes = 256;

/** The file that the service holds open. The pipe gets its bytes and never its path. */
export function inputFileOf({ name, size }: { name: string; size: number }): InputFile {
  async function* chunks(): AsyncGenerator<Buffer> {
    const asked: Promise<Reply>[] = [];
    for (let position = 0; ;) {
      for (; asked.length < chunksAhead && position < size; position += chunkBytes) {
        asked.push(callInTurn({ type: 'chunk', position }));
      }
      const reply = await asked.shift();
      if (!reply) return;
      yield reply.body;
    }
  }

  async function bytes(): Promise<Uint8Array> {
    if (size > maxWholeMegabytes * 2 ** 20) {
      throw new InputError(
        `It is larger than the ${maxWholeMegabytes} MB that this format can be read in`,
        'Export shorter periods and import each',
      );
    }
    const whole = Buffer.alloc(size);
    let at = 0;
    for await (const chunk of chunks()) at += chunk.copy(whole, at);
    return whole;
  }

  return { name, size, chunks, bytes };
}
