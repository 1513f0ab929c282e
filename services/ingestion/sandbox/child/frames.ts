/** A frame is two 32-bit lengths, a header of JSON, and a body of bytes. */
export interface Frame {
  header: unknown;
  body: Buffer;
  bytes: number;
}

const prefixBytes = 8;
const noBody = new Uint8Array();

export function encodeFrame(header: object, body: Uint8Array = noBody): Buffer {
  const json = Buffer.from(JSON.stringify(header));
  const prefix = Buffer.alloc(prefixBytes);
  prefix.writeUInt32BE(json.length, 0);
  prefix.writeUInt32BE(body.length, 4);
  return Buffer.concat([prefix, json, body]);
}

/** Refuses a frame by its lengths, before any of it is held. */
export async function* readFrames(
  chunks: AsyncIterable<Buffer>,
  limits = { headerBytes: Infinity, bodyBytes: Infinity },
): AsyncGenerator<Frame, void> {
  let held: Buffer[] = [];
  let heldBytes = 0;
  let neededBytes = prefixBytes;
  for await (const chunk of chunks) {
    held.push(chunk);
    heldBytes += chunk.length;
    if (heldBytes < neededBytes) continue;
    let rest = held.length === 1 ? chunk : Buffer.concat(held);
    for (neededBytes = prefixBytes; rest.length >= prefixBytes; neededBytes = prefixBytes) {
      const [headerBytes, bodyBytes] = [rest.readUInt32BE(0), rest.readUInt32BE(4)];
      if (headerBytes > limits.headerBytes || bodyBytes > limits.bodyBytes) {
        throw new Error('it sent a row, a state or a message that is too large');
      }
      const bodyAt = prefixBytes + headerBytes;
      neededBytes = bodyAt + bodyBytes;
      if (rest.length < neededBytes) break;
      const header = jsonToHeader(rest.toString('utf8', prefixBytes, bodyAt));
      yield { header, body: rest.subarray(bodyAt, neededBytes), bytes: neededBytes };
      rest = rest.subarray(neededBytes);
    }
    held = rest.length > 0 ? [rest] : [];
    heldBytes = rest.length;
  }
}

function jsonToHeader(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch {
    return null;
  }
}
