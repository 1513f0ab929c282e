import type { MiddlewareHandler } from 'hono';
import type { Arrivals } from '../lib/arrivals.ts';
import { ShenasError } from '../lib/errors.ts';

export const mostRequests = 128;

/** Refuses what would only pile up behind a busy service. A request counts until its work ends, even if its client left. */
export function limitRequests(arrivals: Arrivals): MiddlewareHandler {
  let inHand = 0;
  return async (_, next) => {
    if (inHand >= mostRequests) {
      const cure = 'Try again when some have finished.';
      throw new ShenasError('unavailable', `${mostRequests} requests are under way. ${cure}`);
    }
    inHand++;
    try {
      await arrivals.taken();
      await next();
    } finally {
      inHand--;
    }
  };
}
