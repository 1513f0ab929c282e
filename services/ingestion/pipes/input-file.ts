import { createReadStream } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { InputError } from '../../../lib/sdk/input-error.ts';
import type { InputFile } from '../../../lib/sdk/pipe.ts';
import type { ReadRequest } from './protocol.ts';

const chunkBytes = 256 * 1024;
const maxWholeMegabytes = 256;

export function inputFileAt(
  { path, name, size }: ReadRequest['file'],
  onRead: (position: number) => void,
): InputFile {
  return {
    name,
    size,
    async *chunks() {
      let position = 0;
      for await (const chunk of createReadStream(path, { highWaterMark: chunkBytes })) {
        position += chunk.length;
        onRead(position);
        yield chunk;
      }
    },
    async bytes() {
      if (size > maxWholeMegabytes * 2 ** 20) {
        throw new InputError(
          `It is larger than the ${maxWholeMegabytes} MB that this format can be read in`,
          'Export shorter periods and import each',
        );
      }
      const bytes = await readFile(path);
      onRead(bytes.length);
      return bytes;
    },
  };
}
