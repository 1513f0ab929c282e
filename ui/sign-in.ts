import { Api, exchangeCodeForToken } from './api.ts';

const tokenKey = 'shenas.token';
const browsers = {
  Edg: 'Edge',
  Firefox: 'Firefox',
  FxiOS: 'Firefox',
  CriOS: 'Chrome',
  Chrome: 'Chrome',
  Safari: 'Safari',
};
const systems = {
  iPhone: 'iPhone',
  iPad: 'iPad',
  Android: 'Android',
  Windows: 'Windows',
  Mac: 'Mac',
  Linux: 'Linux',
};

/** Signs in with the `#code=` of the address, if it has one. */
export async function redeemOwnAddress(): Promise<void> {
  const code = codeIn(location.href);
  if (code === null) return;
  // First, so that the code stays out of bookmarks and history even if it is refused.
  history.replaceState(null, '', location.pathname + location.search);
  await redeem(code);
}

/** An app on a phone's home screen has no address bar, and may not share the browser's storage. */
export async function redeemPastedLink(link: string): Promise<void> {
  const code = codeIn(link.trim());
  if (code === null) throw new Error('That is not a sign-in link. Paste all of it, with its #code= part.');
  await redeem(code);
}

function codeIn(link: string): string | null {
  return new URLSearchParams(link.split('#')[1]).get('code');
}

async function redeem(code: string): Promise<void> {
  const earlier = storedToken();
  localStorage.setItem(tokenKey, await exchangeCodeForToken(code, browserName()));
  // Or each link that this browser follows would leave a token behind.
  if (earlier) void revoke(earlier);
}

/** For the list of tokens. A name in the link comes first. */
function browserName(): string {
  const find = (nameByMark: Record<string, string>): string | undefined =>
    Object.entries(nameByMark).find(([mark]) => navigator.userAgent.includes(mark))?.[1];
  return [find(browsers) ?? 'Browser', find(systems)].filter(Boolean).join(' on ');
}

/** With the gateway away the token stays on its list, though no browser holds it any more. */
export async function revoke(token: string): Promise<void> {
  await new Api(token, () => {}).fetch('/api/sign-out', { method: 'POST' }).catch(() => {});
}

export function storedToken(): string | null {
  return localStorage.getItem(tokenKey);
}

/** Leaves alone a newer token that a link or another tab has stored since. */
export function forgetToken(token: string): void {
  if (storedToken() === token) localStorage.removeItem(tokenKey);
}
