import { InputError } from '../input-error.ts';
import { detectEncoding } from '../tables/text.ts';

export type ByteChunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

const blockBytes = 64 * 1024;
const declarationBytes = 1024;
const evidenceBytes = 4096;

/** Text from bytes. ASCII fits most encodings, so the choice waits for the first byte that is not. */
export async function* decodeChunks(chunks: ByteChunks): AsyncGenerator<string> {
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  let start: Buffer = Buffer.alloc(0);
  let held: Buffer = Buffer.alloc(0);
  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length; at += blockBytes) {
      const block = chunk.subarray(at, at + blockBytes);
      if (decoder) {
        yield decoder.decode(block, { stream: true });
        continue;
      }
      held = Buffer.concat([held, block]);
      if (held.length < evidenceBytes) continue;
      const firstOther = held.findIndex((byte) => byte === 0 || byte > 0x7f);
      // Whole pairs only, which keeps unmarked UTF-16 aligned.
      const plain = held.subarray(0, (firstOther < 0 ? held.length : firstOther) & ~1);
      if (start.length < declarationBytes)
        start = Buffer.concat([start, plain.subarray(0, declarationBytes)]);
      held = held.subarray(plain.length);
      yield plain.toString('latin1');
      if (held.length < evidenceBytes) continue;
      decoder = decoderFor(Buffer.concat([start, held]));
      yield decoder.decode(held, { stream: true });
    }
  }
  yield decoder ? decoder.decode() : decoderFor(Buffer.concat([start, held])).decode(held);
}

function decoderFor(sample: Uint8Array): InstanceType<typeof TextDecoder> {
  const encoding = detectEncoding(sample);
  if (encoding.startsWith('utf-32')) throw new InputError('The file is in UTF-32', 'Save it as UTF-8');
  return new TextDecoder(encoding);
}
