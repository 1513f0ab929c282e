import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';
import { AccessError } from './http-errors.ts';

export interface Credentials {
  assertBearer(authorization: string | undefined): void;
  /** A link carries a code and not the token, since links stay in terminals and in browser history. */
  issueCode(): string;
  /** Gives the token, once. */
  redeemCode(code: string): string;
}

export const codeLifetimeMs = 10 * 60_000;

export function createCredentials(token: string, now: () => number = Date.now): Credentials {
  const tokenDigest = digest(token);
  /** By digest, so that the time of a look-up says nothing about a code. */
  const codeExpiries = new Map<string, number>();

  function forgetExpiredCodes(): void {
    for (const [key, expiry] of codeExpiries) if (expiry <= now()) codeExpiries.delete(key);
  }

  return {
    assertBearer(authorization) {
      const given = /^Bearer +(\S+)$/i.exec(authorization ?? '')?.[1] ?? '';
      if (timingSafeEqual(digest(given), tokenDigest)) return;
      const cure = 'Send "Authorization: Bearer TOKEN", with the token that `shenasctl token` prints.';
      throw new AccessError('unauthorized', `The API token is ${given ? 'wrong' : 'missing'}. ${cure}`);
    },
    issueCode() {
      forgetExpiredCodes();
      const code = randomBytes(16).toString('hex');
      codeExpiries.set(digest(code).toString('hex'), now() + codeLifetimeMs);
      return code;
    },
    redeemCode(code) {
      forgetExpiredCodes();
      if (codeExpiries.delete(digest(code).toString('hex'))) return token;
      const message = 'This sign-in link has been used or has expired. `shenasctl open` prints a new one.';
      throw new AccessError('unauthorized', message);
    },
  };
}

function digest(text: string): Buffer {
  return createHash('sha256').update(text).digest();
}
