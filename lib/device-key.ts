import { createHash, createPrivateKey, createPublicKey, sign, verify } from 'node:crypto';
import nacl from 'tweetnacl';

export interface DeviceKey {
  id: string;
  publicKey: string;
  sign(message: Uint8Array): Buffer;
  /** A function, so that logging the key prints no secret. */
  keyPair(): { publicKey: Buffer; secretKey: Buffer };
}

export type Verifier = (message: Uint8Array, signature: Uint8Array) => boolean;

export function sha256(bytes: Uint8Array): string {
  return createHash('sha256').update(bytes).digest('hex');
}

export function publicKeyToDeviceId(publicKey: string): string {
  return sha256(Buffer.from(publicKey, 'hex')).slice(0, 32);
}

/** tweetnacl makes the key. node:crypto signs with it, being some hundred times faster for each event. */
export function createDeviceKey(seed: Buffer): DeviceKey {
  const pair = nacl.sign.keyPair.fromSeed(seed);
  const publicKey = Buffer.from(pair.publicKey).toString('hex');
  const key = { ...publicKeyToJwk(publicKey), d: seed.toString('base64url') };
  const privateKey = createPrivateKey({ format: 'jwk', key });
  return {
    id: publicKeyToDeviceId(publicKey),
    publicKey,
    sign: (message) => sign(null, message, privateKey),
    keyPair: () => ({ publicKey: Buffer.from(pair.publicKey), secretKey: Buffer.from(pair.secretKey) }),
  };
}

export function createVerifier(publicKey: string): Verifier {
  const key = createPublicKey({ format: 'jwk', key: publicKeyToJwk(publicKey) });
  return (message, signature) => verify(null, message, key, signature);
}

function publicKeyToJwk(publicKey: string): { kty: string; crv: string; x: string } {
  return { kty: 'OKP', crv: 'Ed25519', x: Buffer.from(publicKey, 'hex').toString('base64url') };
}
