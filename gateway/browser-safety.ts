/** What keeps other web pages, open in the same browser, away from the gateway. */
import type { IncomingMessage } from 'node:http';
import { isIP } from 'node:net';
import { AccessError } from './http-errors.ts';
import { isEncrypted, type Site } from './site.ts';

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

/** Host stops a page whose own name has been pointed at this machine; Origin stops one that calls us by ours. */
export function assertOwnSite(request: IncomingMessage, site: Site): void {
  const { host = '', origin } = request.headers;
  const asked = URL.parse(`${isEncrypted(request) ? 'https' : 'http'}://${host}`);
  const ownUrls = [site.url, site.localUrl, site.localUrl.replace('127.0.0.1', 'localhost')].map(
    (url) => new URL(url),
  );
  // A stranger's name fails the certificate, and an IP address cannot be pointed anywhere.
  const isServedName = isEncrypted(request) || isIP(asked?.hostname.replace(/^\[|\]$/g, '') ?? '') !== 0;
  const isProxied = site.publicUrl !== undefined && asked?.hostname === new URL(site.publicUrl).hostname;
  if (
    !asked ||
    !((site.host && isServedName) || isProxied || ownUrls.some((url) => url.host === asked.host))
  ) {
    const cure = `Use ${site.url}. Behind a proxy, start it with \`shenasctl up --public-url URL\`.`;
    throw new AccessError('forbidden', `shenas does not answer to that host name. ${cure}`);
  }
  const ownOrigins = [...ownUrls, ...(isProxied ? [] : [asked])].map((url) => url.origin);
  if (origin !== undefined && !ownOrigins.includes(origin)) {
    throw new AccessError('forbidden', `Other web pages cannot use shenas. Open ${site.url}.`);
  }
}
