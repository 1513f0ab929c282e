import { CredentialsError, InputError, type Credentials, type Row } from '@shenas/sdk';
import {
  appHeaders,
  asText,
  botCheck,
  isThrottled,
  originOf,
  postOnce,
  textToObject,
  unexpected,
  type Settings,
} from './service.ts';

/** Named as in the `garmin_tokens.json` of other clients. */
export type Tokens = Record<'di_token' | 'di_refresh_token' | 'di_client_id', string>;

export interface Ticket {
  id: string;
  /** The service that it was issued for. */
  service: string;
}

/** Newest first. Garmin retires them one by one. */
const clientIds = [
  'GARMIN_CONNECT_MOBILE_ANDROID_DI_2025Q2',
  'GARMIN_CONNECT_MOBILE_ANDROID_DI_2024Q4',
  'GARMIN_CONNECT_MOBILE_ANDROID_DI',
  'GARMIN_CONNECT_MOBILE_IOS_DI',
];
const ticketGrant = 'https://connectapi.garmin.com/di-oauth2-service/oauth/grant/service_ticket';
const refreshAheadMs = 15 * 60_000;

export async function ticketToTokens({ id, service }: Ticket, settings: Settings): Promise<Tokens> {
  for (const clientId of clientIds) {
    const form = { grant_type: ticketGrant, service_ticket: id, service_url: service };
    const tokens = await requestTokens(clientId, form, settings);
    if (tokens) return tokens;
  }
  throw new InputError(
    'Garmin refused the ticket, which lasts only seconds and works once',
    'Get a new one, and give it at once',
  );
}

export async function refreshTokens(old: Tokens, settings: Settings): Promise<Tokens> {
  const form = { grant_type: 'refresh_token', refresh_token: old.di_refresh_token };
  const tokens = old.di_refresh_token && (await requestTokens(old.di_client_id, form, settings));
  if (!tokens) throw new CredentialsError('The sign-in to Garmin has expired');
  return { ...tokens, di_refresh_token: tokens.di_refresh_token || old.di_refresh_token };
}

/** Null if there is no access token. */
export function readTokens(held: Credentials | Row): Tokens | null {
  const token = asText(held.di_token);
  if (!token || !/^[!-~]+$/.test(token)) return null;
  return {
    di_token: token,
    di_refresh_token: asText(held.di_refresh_token) ?? '',
    di_client_id: asText(claimsOf(token).client_id) ?? asText(held.di_client_id) ?? clientIds[0] ?? '',
  };
}

export function isExpiring({ di_token: token }: Tokens): boolean {
  const { exp } = claimsOf(token);
  return typeof exp === 'number' && exp * 1000 - refreshAheadMs < Date.now();
}

function claimsOf(token: string): Row {
  return textToObject(Buffer.from(token.split('.')[1] ?? '', 'base64url').toString()) ?? {};
}

/** Null if the grant is refused. */
async function requestTokens(
  clientId: string,
  form: Record<string, string>,
  settings: Settings,
): Promise<Tokens | null> {
  const answer = await postOnce(
    `${originOf('diauth', settings)}/di-oauth2-service/oauth/token`,
    {
      ...appHeaders,
      accept: 'application/json',
      authorization: `Basic ${Buffer.from(`${clientId}:`).toString('base64')}`,
    },
    new URLSearchParams({ client_id: clientId, ...form }),
  );
  const { status, body } = answer;
  if (isThrottled(answer))
    throw new InputError('Garmin is throttling requests for tokens (429)', 'Try again in an hour or more');
  if (status === 403 && !body) throw botCheck();
  if ([400, 401, 403].includes(status)) return null;
  const tokens = readTokens({
    di_token: body?.access_token,
    di_refresh_token: body?.refresh_token,
    di_client_id: clientId,
  });
  if (!tokens) throw unexpected(`tokens (status ${status})`);
  return tokens;
}
