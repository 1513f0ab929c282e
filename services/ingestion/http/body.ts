import type { IncomingMessage } from 'node:http';
import { promisify } from 'node:util';
import { brotliDecompress, unzip } from 'node:zlib';
import { hasCode } from '../../../lib/errors.ts';
import { InputError } from '../../../lib/sdk/input-error.ts';

/** The whole body, unpacked. One that is cut short is an error, never a shorter body. */
export async function readBody(response: IncomingMessage, maxBytes: number): Promise<Buffer> {
  const tooLarge = (): InputError =>
    new InputError(
      `An answer is larger than the ${maxBytes / 2 ** 20} MB that a pipe may fetch at once`,
      "Ask the pipe's author to fetch it in pages",
    );
  const chunks: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of response) {
    bytes += chunk.length;
    if (bytes > maxBytes) throw tooLarge();
    chunks.push(chunk);
  }
  const body = Buffer.concat(chunks);
  const encoding = response.headers['content-encoding']?.toLowerCase() ?? '';
  if (bytes === 0 || !['gzip', 'x-gzip', 'deflate', 'br'].includes(encoding)) return body;
  const options = { maxOutputLength: maxBytes };
  const unpacking =
    encoding === 'br' ? promisify(brotliDecompress)(body, options) : promisify(unzip)(body, options);
  return unpacking.catch((error: unknown) => {
    throw hasCode(error, 'ERR_BUFFER_TOO_LARGE') ? tooLarge() : error;
  });
}
