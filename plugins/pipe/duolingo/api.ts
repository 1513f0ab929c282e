import { createClient, CredentialsError, HttpError, InputError, type Query, type Row } from '@shenas/sdk';

/** Reads a path below the signed-in user's own address. */
export type UserReader = (path: string, query: Query) => Promise<Row | null>;

/** `pasted` is the token, or cookies as a browser shows them. */
export function connect(pasted: string, url = 'https://www.duolingo.com'): UserReader {
  const token = /\bjwt_token=([^;\s'"]*)/.exec(pasted)?.[1] ?? pasted;
  const base = new URL(url);
  if (base.pathname === '/') base.pathname = '/2017-06-30';
  const user = `users/${tokenToUserId(token)}`;
  const client = createClient({
    baseUrl: base.href,
    headers: { authorization: `Bearer ${token}` },
    // No `isThrottled`: it would retry, and the 403 is a bot check that must not be pushed against.
  });
  return async (path, query) => {
    try {
      return await client.get<Row | null>(user + path, query);
    } catch (error) {
      if (!(error instanceof HttpError && error.status === 403 && error.body.includes('blockScript')))
        throw error;
      throw new InputError(
        'Duolingo is throttling this connection with a bot check (403), which shenas does not work around',
        'Keep your token, wait half an hour or more, and sync again',
      );
    }
  };
}

export function unexpected(what: string): InputError {
  return new InputError(
    `Duolingo gave no readable ${what}`,
    "Sync again later; if it goes on, the service has changed, so tell the pipe's author",
  );
}

function tokenToUserId(token: string): string {
  const refusal = new CredentialsError("The token is not the whole value of Duolingo's jwt_token cookie");
  const claims = /^[\w-]+\.([\w-]+)\.[\w-]*$/.exec(token)?.[1] ?? '';
  let id: string;
  try {
    id = String(JSON.parse(atob(claims.replaceAll('-', '+').replaceAll('_', '/'))).sub ?? '');
  } catch {
    // The parser's own message would quote the token.
    throw refusal;
  }
  if (!/^[\w-]+$/.test(id)) throw refusal;
  return id;
}
