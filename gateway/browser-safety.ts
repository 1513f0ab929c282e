/** What keeps other web pages, open in the same browser, away from the gateway. */
import type { IncomingHttpHeaders } from 'node:http';
import { AccessError } from './http-errors.ts';

export const securityHeaders = {
  'content-security-policy':
    "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; object-src 'none'",
  'cross-origin-opener-policy': 'same-origin',
  'cross-origin-resource-policy': 'same-origin',
  'referrer-policy': 'no-referrer',
  'x-content-type-options': 'nosniff',
  'x-frame-options': 'DENY',
  'cache-control': 'no-store',
};

/** Host stops a page whose own name has been pointed at 127.0.0.1; Origin stops one that calls us by ours. */
export function assertOwnSite({ host, origin }: IncomingHttpHeaders, url: string): void {
  const ownOrigins = [url, url.replace('127.0.0.1', 'localhost')].map((address) => new URL(address).origin);
  if (!ownOrigins.includes(`http://${host?.toLowerCase()}`)) {
    throw new AccessError('forbidden', `shenas does not answer to that host name. Use ${url}.`);
  }
  if (origin !== undefined && !ownOrigins.includes(origin)) {
    throw new AccessError('forbidden', `Other web pages cannot use shenas. Open ${url}.`);
  }
}
