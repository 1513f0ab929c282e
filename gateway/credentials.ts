import { randomBytes } from 'node:crypto';
import type { LinkGrant } from '../lib/contracts/gateway.ts';
import { AccessError } from './http-errors.ts';
import { digestOf, NamedTokens } from './named-tokens.ts';

/** Whose token a request carries. The home's own token has no name. */
export interface Bearer {
  name: string | null;
  readOnly: boolean;
}

export interface Credentials {
  assertBearer(authorization: string | undefined): Bearer;
  /** A link carries a code and not a token, since links stay in terminals and in browser history. */
  issueCode(grant?: LinkGrant, makers?: string[]): string;
  /** Gives a token, once. It is the home's own only where neither the link nor the caller names another. */
  redeemCode(code: string, callerName?: string): string;
  /** Links that are still out go too, since whoever lost access may have made them. */
  revoke(name: string): void;
  replaceHomeToken(token: string): void;
}

export const codeLifetimeMs = 10 * 60_000;
const mostCodes = 100;

export function createCredentials(
  firstHomeToken: string,
  now: () => number = Date.now,
  tokens: NamedTokens = new NamedTokens(),
): Credentials {
  let homeToken = firstHomeToken;
  /** By digest, so that the time of a look-up says nothing about a code. */
  const codes = new Map<string, LinkGrant & { expiry: number; makers: string[] }>();

  return {
    assertBearer(authorization) {
      const given = /^Bearer +(\S+)$/i.exec(authorization ?? '')?.[1] ?? '';
      if (digestOf(given) === digestOf(homeToken)) return { name: null, readOnly: false };
      const named = tokens.use(given);
      if (named) return { name: named.name, readOnly: named.readOnly };
      const cure = 'Send "Authorization: Bearer TOKEN", with the token that `shenasctl token` prints.';
      throw new AccessError(
        'unauthorized',
        `The API token is ${given ? 'wrong or revoked' : 'missing'}. ${cure}`,
      );
    },
    issueCode(grant = {}, makers = []) {
      for (const oldest of [...codes.keys()].slice(0, 1 - mostCodes)) codes.delete(oldest);
      const code = randomBytes(16).toString('hex');
      codes.set(digestOf(code), { ...grant, makers, expiry: now() + codeLifetimeMs });
      return code;
    },
    redeemCode(code, callerName) {
      const grant = codes.get(digestOf(code));
      codes.delete(digestOf(code));
      if (!grant || grant.expiry <= now()) {
        const message = 'This sign-in link has been used or has expired. `shenasctl open` prints a new one.';
        throw new AccessError('unauthorized', message);
      }
      const { name = callerName, readOnly = false } = grant;
      if (name === undefined && !readOnly) return homeToken;
      return tokens.create({ name: name ?? 'Browser', readOnly, holder: 'browser' }, grant.makers);
    },
    revoke(name) {
      tokens.revoke(name);
      codes.clear();
    },
    replaceHomeToken(token) {
      homeToken = token;
      codes.clear();
    },
  };
}
