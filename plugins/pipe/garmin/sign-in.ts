/** One attempt for each thing that the person types. Nothing here is tried again, and no check is worked around. */
import { InputError, type Credentials, type SignInContext, type SignInStep } from '@shenas/sdk';
import { openAccount } from './api.ts';
import {
  asRow,
  asText,
  domainOf,
  isThrottled,
  orImport,
  originOf,
  postOnce,
  textToObject,
  unexpected,
  type Answer,
  type Settings,
} from './service.ts';
import { readTokens, ticketToTokens, type Tokens } from './tokens.ts';

interface Challenge {
  method: string;
  wrongCodes: number;
}

const maxWrongCodes = 3;
const webViewAgent =
  'Mozilla/5.0 (iPhone; CPU iPhone OS 18_7 like Mac OS X) AppleWebKit/605.1.15 (KHTML, like Gecko) Mobile/15E148';
const otherWays = `sign in with a browser and paste its ticket, or ${orImport}`;

const serviceOf = (app: 'ios' | 'android', settings: Settings): string =>
  `https://mobile.integration.${domainOf(settings)}/gcm/${app}`;

export async function signIn(answers: Credentials, { settings, state }: SignInContext): Promise<SignInStep> {
  const { email, password, ticket, code = '' } = answers;
  if (state) return sendCode(code, state, settings);
  if (ticket) return checked(await pastedToTokens(ticket, settings), settings);
  if (!email || !password)
    throw new InputError('Garmin needs both email and password', 'Give both, or a ticket or token file');

  const answer = await post(
    'login',
    { username: email.trim(), password, rememberMe: true, captchaToken: '' },
    settings,
  );
  if (outcomeOf(answer) === 'INVALID_USERNAME_PASSWORD') {
    throw new InputError('Garmin refused the email or the password', 'Check them, and sign in again');
  }
  if (outcomeOf(answer) !== 'MFA_REQUIRED') return finish(answer, settings);
  const method = asText(asRow(answer.body?.customerMfaInfo).mfaLastMethodUsed) ?? 'email';
  return askForCode({ method, wrongCodes: 0 }, withCookiesOf(answer, ''));
}

async function sendCode(
  code: string,
  { cookies = '', challenge = '{}' }: Credentials,
  settings: Settings,
): Promise<SignInStep> {
  const { method, wrongCodes } = JSON.parse(challenge) as Challenge;
  const body = {
    mfaMethod: method,
    mfaVerificationCode: code.replace(/\s/g, ''),
    rememberMyBrowser: true,
    reconsentList: [],
    mfaSetup: false,
  };
  const answer = await post('mfa/verifyCode', body, settings, cookies);
  const outcome = outcomeOf(answer);
  if (outcome === null || outcome === 'SUCCESSFUL') return finish(answer, settings);
  if (wrongCodes + 1 >= maxWrongCodes) {
    throw new InputError(`Garmin refused ${maxWrongCodes} codes`, 'Sign in again later, for a new one');
  }
  // A slip of the finger must not cost a second password attempt, which Garmin may throttle.
  return askForCode({ method, wrongCodes: wrongCodes + 1 }, withCookiesOf(answer, cookies));
}

function askForCode(challenge: Challenge, cookies: string): SignInStep {
  const help =
    challenge.wrongCodes > 0
      ? 'Garmin refused that code.'
      : `Garmin asks for a code (by ${challenge.method}).`;
  return {
    ask: { name: 'code', label: 'Security code', help },
    state: { cookies, challenge: JSON.stringify(challenge) },
  };
}

async function post(path: string, body: object, settings: Settings, cookie = ''): Promise<Answer> {
  const origin = originOf('sso', settings);
  const query = new URLSearchParams({
    clientId: 'GCM_IOS_DARK',
    locale: 'en-US',
    service: serviceOf('ios', settings),
  });
  const headers = {
    origin,
    accept: 'application/json, text/plain, */*',
    'content-type': 'application/json',
    'user-agent': webViewAgent,
    ...(cookie && { cookie }),
  };
  const answer = await postOnce(`${origin}/mobile/api/${path}?${query}`, headers, JSON.stringify(body));
  if (isThrottled(answer))
    throw new InputError('Garmin is throttling sign-ins (429)', `Wait some hours, ${otherWays}`);
  if (outcomeOf(answer) === 'CAPTCHA_REQUIRED' || (answer.status === 403 && !answer.body)) {
    throw new InputError(
      'Garmin asks for a captcha or a bot check, which shenas does not work around',
      `Instead, ${otherWays}`,
    );
  }
  return answer;
}

function outcomeOf({ body }: Answer): string | null {
  return asText(asRow(body?.responseStatus).type);
}

function withCookiesOf({ headers }: Answer, before: string): string {
  const pairs = [...before.split('; '), ...headers.getSetCookie().map((line) => line.split(';')[0] ?? '')];
  return [...new Map(pairs.filter(Boolean).map((pair) => [pair.split('=')[0], pair])).values()].join('; ');
}

async function finish(answer: Answer, settings: Settings): Promise<SignInStep> {
  const [outcome, id] = [outcomeOf(answer), asText(answer.body?.serviceTicketId)];
  if (outcome && outcome !== 'SUCCESSFUL') {
    throw new InputError(
      `Garmin refused the sign-in (${outcome})`,
      `Check the account on Garmin's site, ${otherWays}`,
    );
  }
  if (!id) throw unexpected(`answer to the sign-in (status ${answer.status})`);
  return checked(await ticketToTokens({ id, service: serviceOf('ios', settings) }, settings), settings);
}

/** A token file, a ticket, or the reply or address in which a browser shows one. */
async function pastedToTokens(text: string, settings: Settings): Promise<Tokens> {
  const json = textToObject(text.trim()) ?? {};
  const tokens = readTokens(json);
  if (tokens) return tokens;
  const id = /\bST-[\w.-]+/.exec(text)?.[0];
  if (!id) {
    throw new InputError(
      'That is neither a ticket nor a token file',
      'Give the text that starts with ST-, or the contents of a garmin_tokens.json that has di_token',
    );
  }
  const address = /^https:\/\/[^?\s]+(?=\?)/.exec(text.trim())?.[0];
  return ticketToTokens(
    { id, service: asText(json.serviceURL) ?? address ?? serviceOf('android', settings) },
    settings,
  );
}

/** Fresh tokens can still be refused. Any other fault is left to the sync, so as not to waste a sign-in. */
async function checked(fresh: Tokens, settings: Settings): Promise<SignInStep> {
  let credentials = fresh;
  try {
    await openAccount(fresh, settings, (newer) => (credentials = newer));
  } catch (error) {
    if (!(error instanceof InputError) || error.option === 'credentials') throw error;
  }
  return { credentials };
}
