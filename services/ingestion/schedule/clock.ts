export interface Clock {
  /** The wall clock, which jumps when the machine wakes or is set. */
  now(): number;
  /** Counts only time awake. Returns the function that cancels it. */
  after(ms: number, work: () => unknown): () => void;
}

export const minuteMs = 60_000;
export const dayMs = 24 * 60 * minuteMs;

export const systemClock: Clock = {
  now: Date.now,
  after(ms, work) {
    const timer = setTimeout(work, ms).unref();
    return () => clearTimeout(timer);
  },
};

export function msToInstant(ms: number): string {
  return new Date(ms).toISOString();
}
