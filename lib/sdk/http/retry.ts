const firstBackoffMs = 500;
const longestBackoffMs = 30_000;

export const passingStatuses = new Set([408, 425, 429, 500, 502, 503, 504]);

/** Doubles with each attempt, with jitter so that a person's devices do not return in step. */
export function backoffMs(attempt: number): number {
  return Math.min(longestBackoffMs, firstBackoffMs * 2 ** attempt) * (0.5 + Math.random() / 2);
}

/** What Retry-After asks for. A date is read against the server's own clock where it gives one. */
export function retryAfterMs(headers: Headers): number | undefined {
  const value = headers.get('retry-after')?.trim() ?? '';
  if (/^\d+(\.\d+)?$/.test(value)) return Number(value) * 1000;
  // Date.parse makes a date of nearly anything, such as "-1".
  const until = /^[a-z]{3}/i.test(value) ? Date.parse(value) : NaN;
  if (Number.isNaN(until)) return undefined;
  return Math.max(0, until - (Date.parse(headers.get('date') ?? '') || Date.now()));
}
