/** A frame is two 32-bit lengths, a header of JSON, and a body of bytes. */
export interface Frame {
  header: unknown;
  /** Overwritten by the next frame: a buffer for each would keep the garbage collector busy. */
  body: Buffer;
  bytes: number;
}

const prefixBytes = 8;

/** What comes before the body. */
export function encodeFrameStart(header: object, bodyBytes: number): Buffer {
  const start = Buffer.from('\0'.repeat(prefixBytes) + JSON.stringify(header));
  start.writeUInt32BE(start.length - prefixBytes, 0);
  start.writeUInt32BE(bodyBytes, 4);
  return start;
}

/** Refuses a frame by its lengths, before any of it is held. */
export async function* readFrames(
  chunks: AsyncIterable<Buffer>,
  limits = { headerBytes: Infinity, bodyBytes: Infinity },
): AsyncGenerator<Frame, void> {
  let held = Buffer.alloc(prefixBytes);
  let heldBytes = 0;
  let neededBytes = prefixBytes;
  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length;) {
      const copied = chunk.copy(held, heldBytes, at, Math.min(chunk.length, at + neededBytes - heldBytes));
      at += copied;
      heldBytes += copied;
      if (heldBytes < neededBytes) break;
      const [headerBytes, bodyBytes] = [held.readUInt32BE(0), held.readUInt32BE(4)];
      if (headerBytes > limits.headerBytes || bodyBytes > limits.bodyBytes) {
        throw new Error('it sent a row, a state or a message that is too large');
      }
      const bodyAt = prefixBytes + headerBytes;
      neededBytes = bodyAt + bodyBytes;
      if (neededBytes > held.length) held = Buffer.concat([held], neededBytes);
      if (heldBytes < neededBytes) continue;
      const header = jsonToHeader(held.toString('utf8', prefixBytes, bodyAt));
      yield { header, body: held.subarray(bodyAt, neededBytes), bytes: neededBytes };
      heldBytes = 0;
      neededBytes = prefixBytes;
    }
  }
}

function jsonToHeader(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch {
    return null;
  }
}
