/**
 * A publisher's Ed25519 key, as two JSON files of format 1: the private one holds the 32-byte `seed`, the
 * public one the `publicKey`, both in hex. A fingerprint is the first 16 bytes of the public key's SHA-256.
 */
import { randomBytes } from 'node:crypto';
import nacl from 'tweetnacl';
import { z } from 'zod';
import { sha256 } from '../device-key.ts';
import { ShenasError } from '../errors.ts';
import { parseJson, toJsonBytes } from './json.ts';

export interface SigningKey {
  publicKey: string;
  sign(message: Uint8Array): Buffer;
}

const privateType = 'shenas-plugin-private-key';
const publicType = 'shenas-plugin-public-key';

export const hex32 = z.string().regex(/^[0-9a-f]{64}$/, 'expected 64 hex digits');
const privateFile = z.object({ format: z.literal(1), type: z.literal(privateType), seed: hex32 });
const publicFile = z.object({ format: z.literal(1), type: z.literal(publicType), publicKey: hex32 });

export function generateKeyFiles(): { privateText: string; publicText: string } {
  const seed = randomBytes(32).toString('hex');
  const { publicKey } = seedToKey(seed);
  return {
    privateText: toJsonBytes({ format: 1, type: privateType, seed }).toString(),
    publicText: toJsonBytes({ format: 1, type: publicType, publicKey }).toString(),
  };
}

export function parsePrivateKey(text: string, what = 'The key'): SigningKey {
  if (text.includes(publicType)) {
    throw new ShenasError(
      'invalid',
      `${what} is a public key, which cannot sign. Give the file without .pub.`,
    );
  }
  const cure = 'Give a file that `shenasctl plugin keygen` wrote.';
  return seedToKey(parseJson(privateFile, text, { what, cure }).seed);
}

export function parsePublicKey(text: string, what = 'The key'): string {
  if (holdsPrivateKey(text)) {
    throw new ShenasError('invalid', `${what} is a private key. Keep it secret, and give the .pub file.`);
  }
  const cure = 'Give the .pub file that `shenasctl plugin keygen` wrote.';
  return parseJson(publicFile, text, { what, cure }).publicKey;
}

export function holdsPrivateKey(content: Buffer | string): boolean {
  return content.includes(privateType);
}

export function fingerprintOf(publicKey: string): string {
  return sha256(Buffer.from(publicKey, 'hex')).slice(0, 32);
}

function seedToKey(seed: string): SigningKey {
  const pair = nacl.sign.keyPair.fromSeed(Buffer.from(seed, 'hex'));
  return {
    publicKey: Buffer.from(pair.publicKey).toString('hex'),
    sign: (message) => Buffer.from(nacl.sign.detached(message, pair.secretKey)),
  };
}
