/** The cryptography of a round, all from node:crypto. Every derived key names its purpose and its round. */
import * as crypto from 'node:crypto';
import { ShenasError } from '../errors.ts';
import { bytesPerValue, bytesToResidues } from './quantise.ts';

export interface Advert {
  pseudonym: Buffer;
  cipherKey: Buffer;
  maskKey: Buffer;
  signingKey: Buffer;
  /** Lets the aggregator tell a rightly recovered seed from a wrong one. */
  seedHash: Buffer;
}

type Curve = 'X25519' | 'Ed25519';

/** PKCS #8 up to the key's 32 bytes (RFC 8410). */
const privatePrefixes = {
  X25519: Buffer.from('302e020100300506032b656e04220420', 'hex'),
  Ed25519: Buffer.from('302e020100300506032b657004220420', 'hex'),
};
const tagBytes = 16;
/** Each key seals one box, so the nonce need not vary. */
const nonce = Buffer.alloc(12);

/** Somebody else in the round broke the protocol. Going on is not safe, and trying again does not help. */
export class BrokenRound extends ShenasError {
  constructor(fault: string, options?: ErrorOptions) {
    super('invalid', `The round is not safe to go on with: ${fault}. Wait for the next one.`, options);
  }
}

export function advertToBytes({ pseudonym, cipherKey, maskKey, signingKey, seedHash }: Advert): Buffer {
  return Buffer.concat([pseudonym, cipherKey, maskKey, signingKey, seedHash]);
}

export function bytesToAdvert(bytes: Buffer): Advert {
  const field = (at: number): Buffer => partOf(bytes, at, 32);
  return {
    pseudonym: field(0),
    cipherKey: field(1),
    maskKey: field(2),
    signingKey: field(3),
    seedHash: field(4),
  };
}

export function partOf(bytes: Buffer, at: number, size: number): Buffer {
  return bytes.subarray(at * size, (at + 1) * size);
}

export function derive(secret: Uint8Array | string, ...labels: (string | number)[]): Buffer {
  return crypto
    .createHmac('sha256', secret)
    .update(JSON.stringify(['shenas round', 1, ...labels]))
    .digest();
}

export function privateKeyOf(curve: Curve, secret: Buffer): crypto.KeyObject {
  const key = Buffer.concat([privatePrefixes[curve], secret]);
  return crypto.createPrivateKey({ format: 'der', type: 'pkcs8', key });
}

export function publicBytesOf(privateKey: crypto.KeyObject): Buffer {
  return Buffer.from(privateKey.export({ format: 'jwk' }).x!, 'base64url');
}

export function publicKeyOf(curve: Curve, bytes: Buffer): crypto.KeyObject {
  return crypto.createPublicKey({
    format: 'jwk',
    key: { kty: 'OKP', crv: curve, x: bytes.toString('base64url') },
  });
}

export function agree(privateKey: crypto.KeyObject, peer: Buffer): Buffer {
  try {
    return crypto.diffieHellman({ privateKey, publicKey: publicKeyOf('X25519', peer) });
  } catch (error) {
    throw new BrokenRound("a participant's key is not usable", { cause: error });
  }
}

export function seal(key: Buffer, plain: Buffer): Buffer {
  const cipher = crypto.createCipheriv('aes-256-gcm', key, nonce);
  return Buffer.concat([cipher.update(plain), cipher.final(), cipher.getAuthTag()]);
}

export function open(key: Buffer, box: Buffer): Buffer {
  try {
    const cipher = crypto.createDecipheriv('aes-256-gcm', key, nonce, { authTagLength: tagBytes });
    cipher.setAuthTag(box.subarray(-tagBytes));
    return Buffer.concat([cipher.update(box.subarray(0, -tagBytes)), cipher.final()]);
  } catch (error) {
    const fault = "a participant's shares are damaged, or it was shown another roster or model";
    throw new BrokenRound(fault, { cause: error });
  }
}

export function ownMask(seed: Buffer, context: string, dimension: number): Float64Array {
  return expand(derive(seed, 'own mask', context), dimension);
}

/** Of a pair, the lower member adds it and the higher subtracts it. */
export function pairMask(agreed: Buffer, context: string, dimension: number): Float64Array {
  return expand(derive(agreed, 'pair mask', context), dimension);
}

function expand(key: Buffer, dimension: number): Float64Array {
  const stream = crypto.createCipheriv('aes-256-ctr', key, Buffer.alloc(16));
  return bytesToResidues(stream.update(Buffer.alloc(dimension * bytesPerValue)));
}
