import type { IncomingMessage } from 'node:http';
import { z } from 'zod';
import { nothing } from '../../lib/contracts/action.ts';
import { linkGrant, newToken, tokenInfo, tokenName } from '../../lib/contracts/gateway.ts';
import { isLoopback } from '../../lib/serving.ts';
import type { Access } from '../access.ts';
import { route, type Route } from '../route.ts';
import { createSignInLimit } from '../sign-in-limit.ts';
import { clientAddress, type Site } from '../site.ts';

export function accessRoutes(access: Access, site: Site): Route[] {
  const limited = createSignInLimit();
  /** The home's own token never goes to another machine. */
  const defaultName = (request: IncomingMessage): string | undefined =>
    isLoopback(request.socket.remoteAddress ?? '') && !site.publicUrl ? undefined : 'Browser';

  return [
    route(
      {
        method: 'POST',
        path: '/api/sign-in',
        operationId: 'signIn',
        summary: 'Exchange the code of a sign-in link for a token, once. With a name, it can be revoked',
        isPublic: true,
        body: z.object({ code: z.string(), name: tokenName.optional() }),
        result: z.object({ token: z.string() }),
      },
      async ({ body: { code, name }, incoming }) => ({
        token: limited(clientAddress(incoming, site), () =>
          access.credentials.redeemCode(code, name ?? defaultName(incoming)),
        ),
      }),
    ),
    route(
      {
        method: 'POST',
        path: '/api/sign-out',
        operationId: 'signOut',
        summary: "Revoke the token of this request, unless it is the home's own",
        allowsReadOnly: true,
        result: nothing,
      },
      async ({ bearer, outgoing }) => {
        if (bearer?.name) access.signOut(bearer.name, outgoing);
        return {};
      },
    ),
    route(
      {
        method: 'GET',
        path: '/api/access',
        operationId: 'getAccess',
        summary: 'Whose token this is, and how other machines reach the gateway',
        result: z.object({
          name: z.string().nullable(),
          readOnly: z.boolean(),
          remoteUrl: z.string().nullable(),
          /** The SHA-256 of /certificate.crt, if shenas made the certificate. */
          fingerprint: z.string().nullable(),
        }),
      },
      async ({ bearer }) => ({
        name: bearer?.name ?? null,
        readOnly: bearer?.readOnly ?? true,
        remoteUrl: site.url === site.localUrl ? null : site.url,
        fingerprint: site.authority()?.fingerprint256 ?? null,
      }),
    ),
    route(
      {
        method: 'POST',
        path: '/api/sign-in-links',
        operationId: 'createSignInLink',
        summary: 'Make a link that signs one browser in, within ten minutes',
        body: linkGrant,
        result: z.object({ url: z.string() }),
      },
      // Always a named token, or one that can be revoked could get the home's own.
      async ({ body: { name = 'Browser', readOnly }, bearer }) => ({
        url: `${site.url}/#code=${access.credentials.issueCode({ name, readOnly }, access.tokens.lineageOf(bearer?.name))}`,
      }),
    ),
    route(
      {
        method: 'GET',
        path: '/api/tokens',
        operationId: 'listTokens',
        summary: 'The browsers and scripts that have a token',
        result: z.array(tokenInfo),
      },
      async () => access.tokens.list(),
    ),
    route(
      {
        method: 'POST',
        path: '/api/tokens',
        operationId: 'createToken',
        summary: 'Make a token for a script. It is shown only in this answer',
        body: newToken,
        result: z.object({ token: z.string() }),
      },
      async ({ body, bearer }) => ({
        token: access.tokens.create({ ...body, holder: 'script' }, access.tokens.lineageOf(bearer?.name)),
      }),
    ),
    route(
      {
        method: 'DELETE',
        path: '/api/tokens/:name',
        operationId: 'revokeToken',
        summary:
          'End a token at once, with its open answers, the tokens that it made and every unused sign-in link',
        params: z.object({ name: z.string() }),
        result: nothing,
      },
      async ({ params, outgoing }) => {
        access.revoke(params.name, outgoing);
        return {};
      },
    ),
  ];
}
