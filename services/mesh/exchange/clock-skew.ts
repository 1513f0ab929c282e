import type { State } from './messages.ts';

/** An answer that took longer says too little about the other clock. */
const longestRoundTripMs = 60_000;

/** How far the peer's clock is ahead of ours: by this state if it can tell, else as known before. */
export function measureSkew(
  { now: theirNow, answer }: State,
  ours: { now: number; askedAt: number | null; isDirect: boolean; knownMs: number | null },
): number | null {
  const { now, askedAt, isDirect, knownMs } = ours;
  const isPrompt = isDirect || (answer === askedAt && now - answer < longestRoundTripMs);
  // A letter may have waited for days, so it can show only that its clock is ahead.
  return isPrompt || theirNow - now > (knownMs ?? 0) ? theirNow - now : knownMs;
}
