import { AccessError } from './http-errors.ts';

export const mostFailures = 10;
export const failureWindowMs = 60_000;
const mostAddresses = 10_000;

/** Runs a sign-in, unless too many from that address have failed in the last minute. */
export function createSignInLimit(now: () => number = Date.now): <T>(address: string, signIn: () => T) => T {
  const failuresByAddress = new Map<string, number[]>();
  return (address, signIn) => {
    const recent = (failuresByAddress.get(address) ?? []).filter((time) => time > now() - failureWindowMs);
    if (recent.length >= mostFailures) {
      throw new AccessError('too-many', 'Too many sign-ins from this address have failed. Wait a minute.');
    }
    try {
      return signIn();
    } catch (error) {
      failuresByAddress.delete(address);
      failuresByAddress.set(address, [...recent, now()]);
      const [oldest = ''] = failuresByAddress.keys();
      if (failuresByAddress.size > mostAddresses) failuresByAddress.delete(oldest);
      throw error;
    }
  };
}
