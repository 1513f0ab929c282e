/** Pairing, format 1: the guest asks, repeating itself until it has the inviter's reply. */
import { z } from 'zod';
import { deviceName } from '../../../lib/contracts/event-log.ts';
import { endpoints, hex, instanceId, publicKey } from '../../../lib/contracts/ids.ts';

export const joinRequest = z.object({
  type: z.literal('join'),
  key: publicKey,
  instance: instanceId,
  name: deviceName,
  endpoints,
  /** The joining device's own signature of `proofBytes`. */
  proof: hex(64),
});
export type JoinRequest = z.infer<typeof joinRequest>;

export const joinReply = z.discriminatedUnion('type', [
  z.object({ type: z.literal('welcome'), name: deviceName, repeated: z.boolean() }),
  z.object({ type: z.literal('refusal'), reason: z.string().max(500) }),
]);
export type JoinReply = z.infer<typeof joinReply>;

export function proofBytes(guestKey: string, inviterKey: string): Buffer {
  return Buffer.from(`shenas join 1\n${guestKey}\n${inviterKey}`);
}
