/** A clock that moves only when told to. Timers count time awake, as the system's do. */
export function createClock() {
  let wallMs = Date.parse('2026-03-01T00:00:00Z');
  let awakeMs = 0;
  const timers = new Set();
  function moveTo(ms) {
    wallMs += ms - awakeMs;
    awakeMs = ms;
  }
  return {
    timers,
    now: () => wallMs,
    after(ms, work) {
      const timer = { atMs: awakeMs + ms, work };
      timers.add(timer);
      return () => timers.delete(timer);
    },
    /** The machine sleeps, or its clock is set. */
    jump: (ms) => void (wallMs += ms),
    async advance(ms) {
      const endMs = awakeMs + ms;
      for (;;) {
        await new Promise(setImmediate);
        const [next] = [...timers].filter(({ atMs }) => atMs <= endMs).sort((a, b) => a.atMs - b.atMs);
        if (!next) return moveTo(endMs);
        timers.delete(next);
        moveTo(next.atMs);
        await next.work();
      }
    },
  };
}
