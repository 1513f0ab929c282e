import { z } from 'zod';
import { action, nothing } from './action.ts';

export const tokenName = z
  .string()
  .trim()
  .regex(/^[^\p{C}]{1,64}$/u, 'Give a name of 1 to 64 characters, on one line');

export const tokenInfo = z.object({
  name: z.string(),
  readOnly: z.boolean(),
  /** A browser got its token by signing in. A script's was made by `token create`. */
  holder: z.enum(['browser', 'script']),
  createdAt: z.string(),
  /** To the hour. */
  usedAt: z.string().nullable(),
});
export type TokenInfo = z.infer<typeof tokenInfo>;

export const newToken = z.object({ name: tokenName, readOnly: z.boolean().default(false) });

/** What the browser that follows a link is called and may do. */
export const linkGrant = z.object({ name: tokenName.optional(), readOnly: z.boolean().optional() });
export type LinkGrant = z.infer<typeof linkGrant>;

export const gatewayActions = {
  /** `localUrl` is the address on this machine. Releases that serve no other address leave it out. */
  'gateway.address': action(nothing, z.object({ url: z.string(), localUrl: z.string().optional() })),
  /** A short-lived link that signs one browser in. */
  'gateway.signInLink': action(
    linkGrant.extend({ local: z.boolean().optional() }),
    z.object({ url: z.string() }),
  ),
  'gateway.listTokens': action(nothing, z.array(tokenInfo)),
  'gateway.createToken': action(newToken, z.object({ token: z.string() })),
  'gateway.revokeToken': action(z.object({ name: z.string() }), nothing),
  /** Replaces the home's own token. */
  'gateway.resetToken': action(nothing, z.object({ token: z.string() })),
};
