/**
 * A request to a coordinator carries
 *
 *   Authorization: Shenas 1.<public key>.<instance>.<time>.<nonce>.<signature>
 *
 * with key, nonce (12 bytes) and signature in base64url, and the coordinator's time in ms. The Ed25519
 * signature covers these lines: the purpose tag, the format, the coordinator's id, the host that was dialled,
 * the method, the path from /v1 on with its query, the body's SHA-256, the instance, the time and the nonce.
 */
import { randomBytes } from 'node:crypto';
import { createVerifier, publicKeyToDeviceId, sha256, type DeviceKey } from './device-key.ts';

export interface SignedRequest {
  coordinator: string;
  host: string;
  method: string;
  path: string;
  body: Uint8Array;
}

interface Stamp {
  instance: string;
  time: number;
  nonce: string;
}

export interface Credential extends Stamp {
  publicKey: string;
  device: string;
  signature: Buffer;
}

const header = /^Shenas 1\.([\w-]{43})\.([0-9a-f]{8})\.(\d{1,16})\.([\w-]{16})\.([\w-]{86})$/;

export function signRequest(
  request: SignedRequest,
  { key, instance, time }: { key: DeviceKey; instance: string; time: number },
): string {
  const nonce = randomBytes(12).toString('base64url');
  const signature = key.sign(signedBytes(request, { instance, time, nonce })).toString('base64url');
  const publicKey = Buffer.from(key.publicKey, 'hex').toString('base64url');
  return `Shenas 1.${publicKey}.${instance}.${time}.${nonce}.${signature}`;
}

export function headerToCredential(text: string | undefined): Credential | null {
  const [, key, instance, time, nonce, signature] = header.exec(text ?? '') ?? [];
  if (!key || !instance || !nonce || !signature) return null;
  const publicKey = Buffer.from(key, 'base64url').toString('hex');
  return {
    publicKey,
    device: publicKeyToDeviceId(publicKey),
    instance,
    time: Number(time),
    nonce,
    signature: Buffer.from(signature, 'base64url'),
  };
}

export function isSignedBy(request: SignedRequest, credential: Credential): boolean {
  return createVerifier(credential.publicKey)(signedBytes(request, credential), credential.signature);
}

function signedBytes({ coordinator, host, method, path, body }: SignedRequest, stamp: Stamp): Buffer {
  const lines = ['shenas coordinator request', 1, coordinator, host, method, path, sha256(body)];
  return Buffer.from([...lines, stamp.instance, stamp.time, stamp.nonce].join('\n'));
}
