/** Checks `up`'s flags for serving other machines before anything is started or stopped. */
import { X509Certificate } from 'node:crypto';
import { lookup } from 'node:dns/promises';
import { readFileSync } from 'node:fs';
import { isIP } from 'node:net';
import { hostname } from 'node:os';
import { resolve } from 'node:path';
import { createSecureContext } from 'node:tls';
import { messageOf, ShenasError } from '../../lib/errors.ts';
import type { Home } from '../../lib/home.ts';
import { isEveryAddress, isLoopback, ownAddresses, type Serving } from '../../lib/serving.ts';
import { covers, ensureOwnCertificate, ownCertificateFiles } from './own-certificate.ts';

export interface ServingFlags {
  host?: string;
  tlsCert?: string;
  tlsKey?: string;
  publicUrl?: string;
  allowHttp?: boolean;
}

const invalid = (message: string): ShenasError => new ShenasError('invalid', message);

/** Undefined without any of the flags: a running stack then goes on as it is. */
export async function flagsToServing(home: Home, flags: ServingFlags): Promise<Serving | undefined> {
  const { host: given, tlsCert, tlsKey, publicUrl, allowHttp } = flags;
  if (!tlsCert !== !tlsKey) throw invalid('--tls-cert and --tls-key go together. Give both, or neither.');
  if (tlsCert && allowHttp)
    throw invalid('--allow-http serves without a certificate. Leave out it or --tls-cert.');
  const proxy = publicUrl === undefined ? {} : { publicUrl: parsePublicUrl(publicUrl, allowHttp) };
  if (given === undefined) {
    if (tlsCert) throw invalid('A certificate is for serving other machines. Add --host ADDRESS.');
    return publicUrl === undefined ? undefined : proxy;
  }
  const host = await addressOf(given);
  if (host === '127.0.0.1' && !tlsCert) return proxy;
  const name = isEveryAddress(host) ? (ownAddresses()[0] ?? hostname()) : given;
  if (allowHttp) return { ...proxy, host, name };
  if (tlsCert && tlsKey) {
    const tls = { cert: resolve(tlsCert), key: resolve(tlsKey) };
    return { ...proxy, host, name: nameIn(readCertificate(tls), name), tls };
  }
  if (await ensureOwnCertificate(home, name)) console.error(`Made a new certificate for ${name}.`);
  return { ...proxy, host, name, tls: ownCertificateFiles(home) };
}

/** The flags that would serve so again. */
export function servingToFlags({ host, name, tls, publicUrl }: Serving): ServingFlags {
  const given = tls && !tls.authority ? { tlsCert: tls.cert, tlsKey: tls.key } : undefined;
  return {
    // With the person's certificate, `name` comes from it and need not be this machine's.
    host: host && (isEveryAddress(host) || given ? host : (name ?? host)),
    ...given,
    publicUrl,
    allowHttp: (host !== undefined && !tls) || publicUrl?.startsWith('http:'),
  };
}

async function addressOf(host: string): Promise<string> {
  if (host === 'localhost') return '127.0.0.1';
  const found = isIP(host)
    ? [{ address: host }]
    : host
      ? await lookup(host, { all: true }).catch(() => [])
      : [];
  const addresses = found.map(({ address }) => address);
  const own = ownAddresses();
  // Debian points a machine's own name at 127.0.1.1, which would serve nobody.
  const usable = addresses.find(
    (one) => own.includes(one) || (isIP(host) && (isEveryAddress(one) || isLoopback(one))),
  );
  if (usable) return usable;
  const choice = [...own, '0.0.0.0 for all of them'].join(', ');
  throw invalid(`"${host}" is not an address of this machine. Give --host one of: ${choice}.`);
}

function parsePublicUrl(text: string, allowHttp: boolean | undefined): string {
  const url = URL.parse(text);
  if (!url || !['https:', 'http:'].includes(url.protocol) || url.href !== `${url.origin}/`) {
    throw invalid(
      `--public-url is "${text}". Give an address with no path, such as https://shenas.example.org.`,
    );
  }
  if (url.protocol === 'https:' || allowHttp) return url.origin;
  throw invalid(`${url.origin} would carry your data in the clear. Use https, or add --allow-http.`);
}

function readCertificate(files: { cert: string; key: string }): X509Certificate {
  let certificate: X509Certificate;
  try {
    const cert = readFileSync(files.cert);
    createSecureContext({ cert, key: readFileSync(files.key) });
    certificate = new X509Certificate(cert);
  } catch (error) {
    const cure = 'Give a PEM certificate and its key, with no passphrase.';
    throw invalid(`Cannot serve with ${files.cert} and ${files.key} (${messageOf(error)}). ${cure}`);
  }
  if (certificate.validToDate > new Date()) return certificate;
  throw invalid(`${files.cert} ended on ${certificate.validTo}. Renew it, or leave it out to have one made.`);
}

/** Links have to use a name that the certificate has. */
function nameIn(certificate: X509Certificate, preferred: string): string {
  if (covers(certificate, preferred)) return preferred;
  return /(?:DNS|IP Address):([\w.:-]+)(?:,|$)/.exec(certificate.subjectAltName ?? '')?.[1] ?? preferred;
}
