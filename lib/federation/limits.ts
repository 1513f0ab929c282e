/** What the protocol can carry. A coordinator's settings may allow less, never more. */
export const federationLimits = {
  /** Shamir shares are points over GF(256). */
  participants: 255,
  weights: 16_384,
  bins: 512,
  noiseMultiplier: 50,
} as const;

/** The smallest set that can be unmasked, of those who joined a round. docs/federation.md says why two thirds. */
export function thresholdOf(joined: number, minimumParticipants: number): number {
  return Math.max(minimumParticipants, Math.ceil((2 * joined) / 3));
}
