/**
 * A record is one line: 128 hex digits of Ed25519 signature, a space, and the header as JSON.
 * The signature covers a purpose tag and the header's bytes as written, so no canonical JSON is needed and
 * fields of a later format stay covered. An event's hash, the next one's `prev`, is the SHA-256 of those bytes.
 */
import { eventHeader, type EventHeader } from '../../lib/contracts/event-log.ts';
import { sha256, type DeviceKey, type Verifier } from '../../lib/device-key.ts';

export interface SignedEvent {
  header: EventHeader;
  hash: string;
}

const purpose = Buffer.from('shenas event\n');
const signatureLength = 128;

export function encodeRecord(header: EventHeader, key: DeviceKey): { line: Buffer; hash: string } {
  const json = JSON.stringify(header);
  const signed = Buffer.concat([purpose, Buffer.from(json)]);
  return { line: Buffer.from(`${key.sign(signed).toString('hex')} ${json}\n`), hash: sha256(signed) };
}

/** Takes a line without its line end. */
export function decodeRecord(line: Buffer, verify: Verifier): SignedEvent | { fault: string } {
  const signature = line.toString('latin1', 0, signatureLength + 1);
  const json = line.subarray(signatureLength + 1);
  const signed = Buffer.concat([purpose, json]);
  if (!/^[0-9a-f]{128} $/.test(signature) || !verify(signed, Buffer.from(signature.trimEnd(), 'hex'))) {
    return { fault: 'its signature does not match its header' };
  }
  const header = eventHeader.safeParse(JSON.parse(json.toString()));
  if (!header.success) return { fault: 'its format is newer than this release of shenas' };
  return { header: header.data, hash: sha256(signed) };
}
