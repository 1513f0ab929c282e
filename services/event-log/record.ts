/**
 * A record is one line: 128 hex digits of Ed25519 signature, a space, and the header as JSON.
 * The signature covers a purpose tag and the header's bytes as written, so no canonical JSON is needed and
 * fields of a later format stay covered. An event's hash, the next one's `prev`, is the SHA-256 of those bytes.
 */
import { envelope, type Envelope } from '../../lib/contracts/event-log.ts';
import { createVerifier, publicKeyToDeviceId, sha256 } from '../../lib/device-key.ts';
import type { DeviceKey, Verifier } from '../../lib/device-key.ts';

export interface SignedEvent {
  header: Envelope;
  /** The whole header, of whatever format. */
  body: unknown;
  hash: string;
  /** Without its line end. */
  line: Buffer;
}

export type RecordDecoder = (line: Buffer) => SignedEvent | { fault: string };

export const lineEnd = 0x0a;
const purpose = Buffer.from('shenas event\n');
const signatureLength = 128;

/** Heads are read again for every message, and a new event once for each peer. The same bytes need one check. */
const recentByRecord = new Map<string, SignedEvent>();
const mostRecent = 256;

export function encodeRecord(header: Envelope, key: DeviceKey): SignedEvent {
  const json = JSON.stringify(header);
  const signed = Buffer.concat([purpose, Buffer.from(json)]);
  const line = Buffer.from(`${key.sign(signed).toString('hex')} ${json}`);
  return { header, body: header, hash: sha256(signed), line };
}

export function createRecordDecoder(owner: string): RecordDecoder {
  let verify: Verifier | undefined;
  const device = publicKeyToDeviceId(owner);
  const decode: RecordDecoder = (line) => {
    verify ??= createVerifier(owner);
    const signature = line.toString('latin1', 0, signatureLength + 1);
    const json = line.subarray(signatureLength + 1);
    const signed = Buffer.concat([purpose, json]);
    if (!/^[0-9a-f]{128} $/.test(signature) || !verify(signed, Buffer.from(signature.trimEnd(), 'hex'))) {
      return { fault: 'its signature does not match its header' };
    }
    const body = line.includes(lineEnd) ? null : parseJson(json);
    const header = envelope.safeParse(body).data;
    if (header?.device !== device) return { fault: 'its header is malformed' };
    return { header, body, hash: sha256(signed), line: Buffer.from(line) };
  };
  return (line) => {
    const record = line.toString('latin1');
    const recent = recentByRecord.get(record);
    if (recent?.header.device === device) return recent;
    const event = decode(line);
    if ('fault' in event) return event;
    if (recentByRecord.size >= mostRecent) recentByRecord.clear();
    recentByRecord.set(record, event);
    return event;
  };
}

function parseJson(bytes: Buffer): unknown {
  try {
    return JSON.parse(bytes.toString());
  } catch {
    return null;
  }
}
