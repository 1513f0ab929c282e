import type { Backend } from '../api.ts';

/** Of a browser's six connections to a host, the events, the theme's poll and the presence check need one each. */
const mostAtOnce = 3;

/** Holds requests back, or slow queries would queue the presence check in the browser and pass for silence. */
export function takingTurns(api: Backend): Backend {
  let running = 0;
  const queue: (() => void)[] = [];
  return {
    upload: (...upload) => api.upload(...upload),
    async fetch(path, options) {
      if (running < mostAtOnce) running++;
      else await new Promise<void>((resolve) => queue.push(resolve));
      try {
        return await api.fetch(path, options);
      } finally {
        const next = queue.shift();
        if (next) next();
        else running--;
      }
    },
  };
}
