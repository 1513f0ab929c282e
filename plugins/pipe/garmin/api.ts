import { createClient, HttpError, type Query } from '@shenas/sdk';
import {
  appHeaders,
  asRow,
  asText,
  botCheck,
  originOf,
  textToObject,
  unexpected,
  type Settings,
} from './service.ts';
import { isExpiring, refreshTokens, type Tokens } from './tokens.ts';

export interface Account {
  /** Names the account in paths. */
  displayName: string;
  /** Null for an empty reply. */
  get(path: string, query?: Query): Promise<unknown>;
}

/** `keep` gets new tokens before they are used, since the old refresh token is spent by then. */
export async function openAccount(
  held: Tokens,
  settings: Settings,
  keep: (tokens: Tokens) => unknown,
): Promise<Account> {
  let tokens = held;
  async function refresh(): Promise<void> {
    tokens = await refreshTokens(tokens, settings);
    await keep(tokens);
  }
  const client = createClient({
    baseUrl: originOf('connectapi', settings),
    headers: () => ({ ...appHeaders, authorization: `Bearer ${tokens.di_token}` }),
    refresh,
  });
  async function get(path: string, query?: Query): Promise<unknown> {
    try {
      return await client.get(path, query);
    } catch (error) {
      throw error instanceof HttpError && error.status === 403 && !textToObject(error.body)
        ? botCheck()
        : error;
    }
  }

  if (isExpiring(tokens)) await refresh();
  const displayName = asText(asRow(await get('/userprofile-service/socialProfile')).displayName);
  if (!displayName) throw unexpected('profile');
  return { displayName, get };
}
