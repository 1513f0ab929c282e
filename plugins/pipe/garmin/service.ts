/** Where Garmin's services are, and how a reply that is no data is told to the person. */
import { InputError, type Row } from '@shenas/sdk';

export type Settings = Record<string, string>;

export interface Answer {
  status: number;
  /** Null if it is no JSON object. */
  body: Row | null;
  headers: Headers;
}

/** The API serves only Garmin's own app, and asks for the app's version. */
export const appHeaders = {
  'user-agent': 'GCM-Android-5.23',
  'x-garmin-user-agent':
    'com.garmin.android.apps.connectmobile/5.23; ; Google/sdk_gphone64_arm64/google; Android/33; Dalvik/2.1.0',
  'x-garmin-paired-app-version': '10861',
  'x-app-ver': '10861',
  'x-garmin-client-platform': 'Android',
  'x-lang': 'en',
  'x-gcexperience': 'GC5',
};

export const orImport = "import Garmin's account export with `shenasctl import`";

export const domainOf = ({ domain }: Settings): string => domain ?? 'garmin.com';

export function originOf(host: 'sso' | 'diauth' | 'connectapi', settings: Settings): string {
  return settings.url ? new URL(settings.url).origin : `https://${host}.${domainOf(settings)}`;
}

/** Never repeated: Garmin locks out those who try again, and a ticket or a refresh token is good for one use. */
export async function postOnce(
  url: string,
  headers: Record<string, string>,
  body: string | URLSearchParams,
): Promise<Answer> {
  try {
    const response = await fetch(url, { method: 'POST', headers, body, redirect: 'manual' });
    return { status: response.status, headers: response.headers, body: textToObject(await response.text()) };
  } catch (error) {
    if (!(error instanceof TypeError)) throw error;
    throw new InputError(`${new URL(url).host} did not answer`, 'Check the connection and try again');
  }
}

export function isThrottled({ status, body }: Answer): boolean {
  return status === 429 || String(asRow(body?.error)['status-code']) === '429';
}

/** Null rather than the parser's message, which would quote a token. */
export function textToObject(text: string): Row | null {
  try {
    const value: unknown = JSON.parse(text);
    return isRow(value) ? value : null;
  } catch {
    return null;
  }
}

export const isRow = (value: unknown): value is Row =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export const asRow = (value: unknown): Row => (isRow(value) ? value : {});

export const asText = (value: unknown): string | null =>
  ['string', 'number', 'bigint'].includes(typeof value) && value !== '' ? String(value) : null;

export function botCheck(): InputError {
  return new InputError(
    'Garmin answered with a bot check, which shenas does not work around',
    `Try again in some hours, or ${orImport}`,
  );
}

export function unexpected(what: string): InputError {
  return new InputError(
    `Garmin gave no readable ${what}`,
    `Try again later; if it goes on, the service has changed, so ${orImport}`,
  );
}
