import { exchangeCodeForToken } from './api.ts';

const tokenKey = 'shenas.token';

/** Signs in with the `#code=` of the address, if it has one. */
export async function redeemLink(): Promise<void> {
  const code = new URLSearchParams(location.hash.slice(1)).get('code');
  if (code === null) return;
  // First, so that the code stays out of bookmarks and history even if it is refused.
  history.replaceState(null, '', location.pathname + location.search);
  localStorage.setItem(tokenKey, await exchangeCodeForToken(code));
}

export function storedToken(): string | null {
  return localStorage.getItem(tokenKey);
}

/** Leaves alone a newer token that a link or another tab has stored since. */
export function forgetToken(token: string): void {
  if (storedToken() === token) localStorage.removeItem(tokenKey);
}
