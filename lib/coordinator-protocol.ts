/**
 * HTTP between a device and a coordinator, format 1.
 *
 *   GET  /v1/describe                 unsigned: the coordinator's id, time, STUN ports and limits
 *   POST /v1/announce                 the caller's record; answers the nodes that it may see
 *   POST /v1/letters/<node>           the body is one sealed letter
 *   GET  /v1/letters?after=N&wait=MS  the caller's letters, as soon as there is one
 *   POST /v1/acknowledge              deletes letters of the caller
 *   POST /v1/leave                    the caller is off
 *
 * The routes of learning are in lib/federation/protocol.ts.
 * All but the first are signed (lib/coordinator-signature.ts). Bodies are JSON with a `format`, but for letters.
 * A page of letters is the format byte, then for each letter its id (8 bytes), the sender's device (16) and
 * instance (4), its length (4) and its bytes; numbers are big-endian. A refusal is `{format, code, message}`.
 */
import { z } from 'zod';
import { letterId, nodeRecord, visibleNode } from './contracts/coordinator.ts';
import { hex } from './contracts/ids.ts';

export const format = 1;
export const smallestLetterBytes = 1024;
export const largestLetterBytes = 512 * 1024;
/** A page closes once it holds this much, or `lettersPerPage`. */
export const pageBytes = 2 * 1024 * 1024;
export const lettersPerPage = 256;
export const longestWaitMs = 50_000;

const versioned = z.object({ format: z.literal(format) });

export const description = versioned.extend({
  id: hex(16),
  now: z.int().nonnegative(),
  stunPorts: z.array(z.int().min(1).max(65_535)).max(2),
  limits: z.looseObject({ letterBytes: z.int().min(smallestLetterBytes).max(largestLetterBytes) }),
});
export type Description = z.infer<typeof description>;

export const announcement = versioned.extend(nodeRecord.shape);
export const announced = versioned.extend({
  nodes: z.array(visibleNode.extend({ online: z.boolean(), waiting: z.int().nonnegative() })),
});
export const acknowledgement = versioned.extend({ ids: z.array(letterId).max(lettersPerPage) });

export const statusByRefusal = {
  invalid: 400,
  signature: 401,
  clock: 401,
  replay: 401,
  'not-found': 404,
  unregistered: 409,
  round: 409,
  repeat: 409,
  size: 413,
  rate: 429,
  unavailable: 503,
  quota: 507,
} as const;
export type RefusalCode = keyof typeof statusByRefusal;

/** The code is open, so that a newer coordinator's refusal can still be shown. */
export const refusal = versioned.extend({ code: z.string(), message: z.string() });

export interface WireLetter {
  id: number;
  from: string;
  sealed: Buffer;
}

const letterHeadBytes = 32;
export const largestPageBytes = 1 + pageBytes + largestLetterBytes + lettersPerPage * letterHeadBytes;

export function lettersToPage(letters: readonly WireLetter[]): Buffer {
  const parts = letters.flatMap(({ id, from, sealed }) => {
    const head = Buffer.alloc(letterHeadBytes);
    head.writeBigUInt64BE(BigInt(id));
    head.write(from.replace('.', ''), 8, 'hex');
    head.writeUInt32BE(sealed.length, 28);
    return [head, sealed];
  });
  return Buffer.concat([Buffer.of(format), ...parts]);
}

/** Null unless the page is whole and its ids rise from `after`. */
export function pageToLetters(page: Buffer, after: number): WireLetter[] | null {
  if (page[0] !== format) return null;
  const letters: WireLetter[] = [];
  for (let at = 1; at < page.length;) {
    const start = at + letterHeadBytes;
    if (start > page.length || letters.length === lettersPerPage) return null;
    const id = Number(page.readBigUInt64BE(at));
    const length = page.readUInt32BE(at + 28);
    if (!Number.isSafeInteger(id) || id <= (letters.at(-1)?.id ?? after)) return null;
    if (length > largestLetterBytes || start + length > page.length) return null;
    const from = `${page.toString('hex', at + 8, at + 24)}.${page.toString('hex', at + 24, at + 28)}`;
    at = start + length;
    letters.push({ id, from, sealed: page.subarray(start, at) });
  }
  return letters;
}
