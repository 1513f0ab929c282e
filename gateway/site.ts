/** The addresses that the gateway answers at. */
import type { X509Certificate } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { TLSSocket } from 'node:tls';
import { hostInUrl, readAuthority, type Serving } from '../lib/serving.ts';

export interface Site extends Serving {
  /** The best one for other machines. It is `localUrl` if none is served. */
  url: string;
  localUrl: string;
  /** What a phone installs to trust a certificate that shenas made. */
  authority(): X509Certificate | undefined;
}

export function describeSite(serving: Serving, port: number): Site {
  const { name, tls, publicUrl } = serving;
  const localUrl = `http://127.0.0.1:${port}`;
  const direct = name && `${tls ? 'https' : 'http'}://${hostInUrl(name)}:${port}`;
  return {
    ...serving,
    url: publicUrl ?? direct ?? localUrl,
    localUrl,
    authority: () => (tls?.authority ? readAuthority(tls.authority) : undefined),
  };
}

export const isEncrypted = (request: IncomingMessage): boolean => request.socket instanceof TLSSocket;

/** Behind a proxy it is the last forwarded address: the client may have written those before it. */
export function clientAddress({ headers, socket }: IncomingMessage, site: Site): string {
  const forwarded =
    site.publicUrl &&
    String(headers['x-forwarded-for'] ?? '')
      .split(',')
      .at(-1)
      ?.trim();
  return forwarded?.slice(0, 45) || (socket.remoteAddress ?? '');
}
