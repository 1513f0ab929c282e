/**
 * A certificate for a person who has none. Phones trust only an authority, so one is made to sign it. The
 * authority's key is never stored: trusting it vouches for this one certificate and can never vouch for another.
 */
import { KeyObject, X509Certificate } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { isIP } from 'node:net';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { writeFileDurably } from '../../lib/durable-file.ts';
import type { Home } from '../../lib/home.ts';
import { ownAddresses, type Serving } from '../../lib/serving.ts';

const dayMs = 86_400_000;
/** Apple's systems refuse more than 825. */
const lifeDays = 820;
const renewDays = 30;
const algorithm = { name: 'ECDSA', namedCurve: 'P-256', hash: 'SHA-256' };

export function ownCertificateFiles(home: Home): Required<NonNullable<Serving['tls']>> {
  // One file, so that a key is never beside another key's certificate.
  const file = join(home.secrets, 'tls.pem');
  return { cert: file, key: file, authority: file };
}

export function covers(certificate: X509Certificate, name: string): boolean {
  return Boolean(isIP(name) ? certificate.checkIP(name) : certificate.checkHost(name));
}

export function isNearItsEnd(certificate: X509Certificate): boolean {
  return certificate.validToDate.getTime() - Date.now() < renewDays * dayMs;
}

/** Whether one had to be made. One that will do is kept, since each new one has to be trusted again. */
export async function ensureOwnCertificate(home: Home, name: string): Promise<boolean> {
  const { cert: file } = ownCertificateFiles(home);
  const kept = existsSync(file) && new X509Certificate(readFileSync(file));
  if (kept && covers(kept, name) && !isNearItsEnd(kept)) return false;
  const machine = hostname().replace(/\.local$/, '');
  const names = [name, ...ownAddresses(), machine, `${machine}.local`, 'localhost', '127.0.0.1'];
  writeFileDurably(file, await makeCertificate([...new Set(names)].filter((one) => /^[\w.:-]+$/.test(one))));
  return true;
}

/** The certificate, its authority's and its key, as PEM. */
async function makeCertificate(names: string[]): Promise<string> {
  await import('reflect-metadata');
  const x509 = await import('@peculiar/x509');
  const newKeys = (): Promise<CryptoKeyPair> =>
    crypto.subtle.generateKey(algorithm, true, ['sign', 'verify']);
  const [authorityKeys, keys] = [await newKeys(), await newKeys()];
  const shared = {
    // A day back, for a phone whose clock is behind.
    notBefore: new Date(Date.now() - dayMs),
    notAfter: new Date(Date.now() + lifeDays * dayMs),
    signingAlgorithm: algorithm,
  };
  const authority = await x509.X509CertificateGenerator.createSelfSigned({
    ...shared,
    name: [{ CN: [`shenas ${new Date().toISOString().slice(0, 19)} ${crypto.randomUUID().slice(0, 4)}`] }],
    keys: authorityKeys,
    extensions: [
      new x509.BasicConstraintsExtension(true, 0, true),
      new x509.KeyUsagesExtension(x509.KeyUsageFlags.keyCertSign, true),
      await x509.SubjectKeyIdentifierExtension.create(authorityKeys.publicKey),
    ],
  });
  const certificate = await x509.X509CertificateGenerator.create({
    ...shared,
    subject: 'CN=shenas',
    issuer: authority.subjectName,
    publicKey: keys.publicKey,
    signingKey: authorityKeys.privateKey,
    extensions: [
      new x509.BasicConstraintsExtension(false, undefined, true),
      new x509.KeyUsagesExtension(x509.KeyUsageFlags.digitalSignature, true),
      new x509.ExtendedKeyUsageExtension([x509.ExtendedKeyUsage.serverAuth]),
      new x509.SubjectAlternativeNameExtension(
        names.map((value) => ({ type: isIP(value) ? ('ip' as const) : ('dns' as const), value })),
      ),
      await x509.AuthorityKeyIdentifierExtension.create(authorityKeys.publicKey),
    ],
  });
  const key = KeyObject.from(keys.privateKey).export({ type: 'pkcs8', format: 'pem' });
  return [certificate.toString('pem'), authority.toString('pem'), key].join('\n');
}
