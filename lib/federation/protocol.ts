/**
 * Rounds over HTTP, format 1. Every request is signed, as in lib/coordinator-protocol.ts.
 *
 *   POST /v1/tasks                          {task}: announces it. Its id is its hash (task.ts)
 *   GET  /v1/tasks/<id>/model               {shared}: the latest version
 *   GET  /v1/tasks/<id>/round               the round's status, with what the caller needs for its next message
 *   POST /v1/tasks/<id>/rounds/<n>/<phase>  {message}: base64 of the bytes below
 *
 * A member is a place in the roster, from 0. Lists of members rise, and messages follow their order.
 *
 *   join     pseudonym, cipher key, mask key, signing key, hash of the seed: 32 bytes each
 *   share    for each member, a box: its Shamir shares of the sender's seed and mask key, under AES-256-GCM
 *   mask     the vector, 6 bytes a value (quantise.ts), plus the sender's own mask and one for each other sharer
 *   confirm  an Ed25519 signature of the survivors, who are the members whose masked input arrived
 *   unmask   for each sharer, one share: of its seed if it survived, else of its mask key
 *
 * The same message again is accepted and changes nothing. Refusals: `invalid` for a wrong shape, `round` for a
 * wrong round or phase, `repeat` for a second message or a person's second device, `not-found` for a task.
 */
import { z } from 'zod';
import { hex } from '../contracts/ids.ts';
import { federationLimits } from './limits.ts';

export const phases = ['join', 'share', 'mask', 'confirm', 'unmask'] as const;
export const phase = z.enum(phases);
export type Phase = z.infer<typeof phase>;

export const advertBytes = 5 * 32;
export const shareBytes = 33;
export const boxBytes = 2 * shareBytes + 16;
export const signatureBytes = 64;
/** Of any request or answer. The largest is a task with the most weights. */
export const largestBodyBytes = 512 * 1024;

export const roundNumber = z.int().positive();
const member = z
  .int()
  .min(0)
  .max(federationLimits.participants - 1);
const members = z.array(member).max(federationLimits.participants);
const messages = z.array(z.base64()).max(federationLimits.participants);

export const phaseInput = z.discriminatedUnion('phase', [
  z.object({ phase: z.literal('share'), roster: messages }),
  z.object({ phase: z.literal('mask'), sharers: members, boxes: messages }),
  z.object({ phase: z.literal('confirm'), survivors: members }),
  z.object({ phase: z.literal('unmask'), survivors: members, signers: members, signatures: messages }),
]);
export type PhaseInput = z.infer<typeof phaseInput>;

export const pastRound = z.object({
  round: roundNumber,
  /** Those in the published sum. */
  survivors: members,
  /** The phase that too few answered, or `spoilt` if the messages gave no sum that honest devices could. */
  failure: z.enum([...phases, 'spoilt']).nullable(),
});
export type PastRound = z.infer<typeof pastRound>;
export const pastRoundsKept = 16;

export const roundStatus = z.object({
  round: roundNumber,
  /** The latest, which this round trains. */
  version: z.int().nonnegative(),
  /** Its hash: a coordinator that was set up anew has other weights under the same number. */
  modelId: hex(32),
  phase: z.enum(['waiting', ...phases]),
  /** When it is worth asking again. */
  checkInMs: z.number().nonnegative(),
  hasJoined: z.boolean(),
  /** Null unless the round waits for a message from the caller. */
  input: phaseInput.nullable(),
  past: z.array(pastRound).max(pastRoundsKept),
});
export type RoundStatus = z.infer<typeof roundStatus>;

export const answerRefusal = z.object({
  code: z.enum(['invalid', 'not-found', 'round', 'repeat']),
  message: z.string(),
});
export type AnswerRefusal = z.infer<typeof answerRefusal>;
