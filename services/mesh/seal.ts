/** NaCl's box between two device keys: only the other can read a message, and only the other can have made it. */
import { createHmac, randomBytes } from 'node:crypto';
import ed2curve from 'ed2curve';
import nacl from 'tweetnacl';
import type { DeviceKey } from '../../lib/device-key.ts';
import { ShenasError } from '../../lib/errors.ts';

export interface Seal {
  close(message: Uint8Array): Buffer;
  /** Null for anything that the other key did not seal for this one. */
  open(sealed: Uint8Array): Buffer | null;
}

const { nonceLength } = nacl.secretbox;

/** Costs some milliseconds: keep the result. Each purpose and direction has a key of its own. */
export function createSeal(own: DeviceKey, theirPublicKey: string, purpose: 'relay' | 'probe'): Seal {
  const theirs = ed2curve.convertPublicKey(Buffer.from(theirPublicKey, 'hex'));
  if (!theirs)
    throw new ShenasError('invalid', `${theirPublicKey} is not a device key. Pair that device again.`);
  const shared = nacl.box.before(theirs, ed2curve.convertSecretKey(own.keyPair().secretKey));
  const keyFrom = (sender: string): Buffer =>
    createHmac('sha256', shared).update(`shenas ${purpose} 1 from ${sender}`).digest();
  const sending = keyFrom(own.publicKey);
  const receiving = keyFrom(theirPublicKey);
  return {
    close(message) {
      const nonce = randomBytes(nonceLength);
      return Buffer.concat([nonce, nacl.secretbox(message, nonce, sending)]);
    },
    open(sealed) {
      if (sealed.length < nonceLength) return null;
      const message = nacl.secretbox.open(
        sealed.subarray(nonceLength),
        sealed.subarray(0, nonceLength),
        receiving,
      );
      return message && Buffer.from(message.buffer, message.byteOffset, message.length);
    },
  };
}
