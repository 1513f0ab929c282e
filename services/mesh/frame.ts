/** A frame is a format byte, the length of a JSON header as 32 bits, that header, and any bytes that it describes. */
import type { z } from 'zod';

const frameFormat = 1;
const prefixBytes = 5;

export function encodeFrame(header: unknown, blobs: Uint8Array[] = []): Buffer {
  const json = Buffer.from(JSON.stringify(header));
  const prefix = Buffer.alloc(prefixBytes, frameFormat);
  prefix.writeUInt32BE(json.length, 1);
  return Buffer.concat([prefix, json, ...blobs]);
}

/** Null for a frame that this release cannot read. */
export function decodeFrame<Header>(
  frame: Buffer,
  schema: z.ZodType<Header>,
): { header: Header; rest: Buffer } | null {
  if (frame.length < prefixBytes || frame[0] !== frameFormat) return null;
  const end = prefixBytes + frame.readUInt32BE(1);
  try {
    return {
      header: schema.parse(JSON.parse(frame.toString('utf8', prefixBytes, end))),
      rest: frame.subarray(end),
    };
  } catch {
    return null;
  }
}
