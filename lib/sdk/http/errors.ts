import { InputError } from '../input-error.ts';

/** The source does not take the credentials. The host adds the command that stores new ones. */
export class CredentialsError extends InputError {
  constructor(problem: string) {
    super(problem, 'Sign in again', 'credentials');
  }
}

/** An answer outside 200 to 299 that retrying did not mend. */
export class HttpError extends InputError {
  readonly status: number;
  readonly body: string;

  constructor(url: URL, status: number, body: string, throttled = status === 429) {
    const isSignIn = !throttled && (status === 401 || status === 403);
    const what = throttled ? `${status}, too many requests,` : status;
    super(
      `${addressOf(url)} answered ${what} ${isSignIn ? 'and refused the credentials' : 'and gave no data'}`,
      isSignIn ? 'Sign in again' : cureFor(status, throttled),
      isSignIn ? 'credentials' : undefined,
    );
    this.status = status;
    this.body = body;
  }
}

function cureFor(status: number, throttled: boolean): string {
  if (throttled || status >= 500 || status === 408) return 'Sync again later';
  return "Check the pipe's settings; if they are right, report this to the pipe's author";
}

/** Without the query, where keys often travel. */
export function addressOf(url: URL): string {
  return url.origin + url.pathname;
}
