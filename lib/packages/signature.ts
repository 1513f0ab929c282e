/**
 * A `.tgz.sig` is JSON: `{format: 1, kind, name, version, sha256, publicKey, signature}`, the last three in hex.
 * The Ed25519 signature is over the UTF-8 of `shenas plugin signature`, a zero byte, and the JSON array
 * `[format, kind, name, version, sha256]`. The key in the file only says whom to look for among the trusted.
 */
import { z } from 'zod';
import { pluginId } from '../contracts/plugin-manifest.ts';
import { createVerifier, sha256 } from '../device-key.ts';
import { ShenasError } from '../errors.ts';
import { parseJson, toJsonBytes } from './json.ts';
import { fingerprintOf, hex32, type SigningKey } from './keys.ts';
import { describe, version, type Release } from './package-json.ts';

const signatureFile = pluginId.extend({
  format: z.literal(1),
  version,
  sha256: hex32,
  publicKey: hex32,
  signature: z.string().regex(/^[0-9a-f]{128}$/, 'expected 128 hex digits'),
});

export interface SignedArchive {
  archive: Buffer;
  signature: Buffer;
}

export function signArchive(archive: Buffer, { kind, name, version }: Release, key: SigningKey): Buffer {
  const statement = { kind, name, version, sha256: sha256(archive) };
  const signature = key.sign(signedBytes(statement)).toString('hex');
  return toJsonBytes({ format: 1, ...statement, publicKey: key.publicKey, signature });
}

/** The fingerprint of the key that signed these bytes as this release. Whether to trust it is the caller's part. */
export function signerOf({ archive, signature }: SignedArchive, expected: Release): string {
  const what = `The signature of the ${describe(expected)}`;
  const cure = 'Ask its publisher to publish it again.';
  const signed = parseJson(signatureFile, signature, { what, cure });
  if (!createVerifier(signed.publicKey)(signedBytes(signed), Buffer.from(signed.signature, 'hex'))) {
    throw new ShenasError('corrupt', `${what} is not valid: it is damaged or forged. ${cure}`);
  }
  if (describe(signed) !== describe(expected)) {
    const other = signed.kind === expected.kind && signed.name === expected.name ? 'version' : 'package';
    throw new ShenasError(
      'corrupt',
      `${what} was made for another ${other}, the ${describe(signed)}. ${cure}`,
    );
  }
  if (signed.sha256 !== sha256(archive)) {
    throw new ShenasError(
      'corrupt',
      `The archive of the ${describe(expected)} does not match its signature: it has changed since it was signed. ${cure}`,
    );
  }
  return fingerprintOf(signed.publicKey);
}

function signedBytes({ kind, name, version, sha256 }: Release & { sha256: string }): Buffer {
  return Buffer.from(`shenas plugin signature\0${JSON.stringify([1, kind, name, version, sha256])}`);
}
