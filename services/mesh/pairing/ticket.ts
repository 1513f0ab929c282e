/**
 * A ticket is `shenas1-` and, in base64url, JSON followed by four bytes of its SHA-256. Its secret is the seed of a
 * guest key, which the inviter answers for ten minutes: so a stranger needs no way in, on the network or at the
 * coordinator.
 */
import { z } from 'zod';
import { endpoints, hex, instanceId, publicKey } from '../../../lib/contracts/ids.ts';
import { sha256 } from '../../../lib/device-key.ts';
import { ShenasError } from '../../../lib/errors.ts';

const ticket = z.object({
  secret: hex(32),
  key: publicKey,
  instance: instanceId,
  endpoints,
  coordinator: z.string().nullable(),
});
export type Ticket = z.infer<typeof ticket>;

export const ticketMinutes = 10;
export const newTicketCure = 'Run `shenasctl device invite` on the other device for a new one.';
const prefix = 'shenas1-';
const checkBytes = 4;

const checksum = (bytes: Buffer): Buffer => Buffer.from(sha256(bytes), 'hex').subarray(0, checkBytes);

export function encodeTicket(content: Ticket): string {
  const json = Buffer.from(JSON.stringify(content));
  return prefix + Buffer.concat([json, checksum(json)]).toString('base64url');
}

export function decodeTicket(text: string): Ticket {
  // Mail and chat programs break long lines.
  const compact = text.replace(/\s/g, '');
  if (!compact.startsWith(prefix)) {
    const isNewer = /^shenas\d+-/.test(compact);
    const message = isNewer
      ? 'This ticket is from a newer release. Upgrade shenas on this device.'
      : `That is not a ticket: one starts with "${prefix}". ${newTicketCure}`;
    throw new ShenasError('invalid', message);
  }
  const bytes = Buffer.from(compact.slice(prefix.length), 'base64url');
  const json = bytes.subarray(0, -checkBytes);
  try {
    if (!checksum(json).equals(bytes.subarray(-checkBytes))) throw new Error('the checksum differs');
    return ticket.parse(JSON.parse(json.toString()));
  } catch (cause) {
    throw new ShenasError('invalid', 'The ticket is cut short or mistyped. Copy all of it again.', { cause });
  }
}
