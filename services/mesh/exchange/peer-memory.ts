import { z } from 'zod';
import { holdings } from '../../../lib/contracts/event-log.ts';
import { cursors } from '../../../lib/contracts/tables.ts';

/** What is on its way to a peer and not confirmed yet. Forgetting it only makes the exchange repeat itself. */
const sent = z.object({ cursors, statements: z.string().nullable(), refills: z.array(z.string()) });
export type Sent = z.infer<typeof sent>;

/** Kept across restarts, so that two devices that are never on together can go on where they were. */
export const peerMemory = z.object({
  /** As it last reported. */
  theirs: holdings.nullable(),
  heardAt: z.int().nullable(),
  clockSkewMs: z.int().nullable(),
  sent,
});
export type PeerMemory = z.infer<typeof peerMemory>;

export function nothingSent(): Sent {
  return { cursors: {}, statements: null, refills: [] };
}

export function createPeerMemory(): PeerMemory {
  return { theirs: null, heardAt: null, clockSkewMs: null, sent: nothingSent() };
}
