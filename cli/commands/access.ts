import { existsSync } from 'node:fs';
import type { Bus } from '../../lib/bus.ts';
import type { LinkGrant } from '../../lib/contracts/gateway.ts';
import { ShenasError } from '../../lib/errors.ts';
import { homeAt, readSecret } from '../../lib/home.ts';
import type { JsonOption } from '../arguments.ts';
import { print, write } from '../output.ts';
import { printListing } from '../table.ts';

/** Loaded on demand, since the home's own token needs no bus. */
async function withStack<T>(work: (bus: Bus) => Promise<T>): Promise<T> {
  return (await import('../connect.ts')).withStack(work);
}

export async function printToken(): Promise<void> {
  const home = homeAt();
  if (!existsSync(home.secrets)) {
    throw new ShenasError('not-found', `${home.root} holds no device yet. Make one with \`shenasctl up\`.`);
  }
  await print(readSecret(home, 'api-token'));
}

export async function printSignInLink({
  qr,
  ...grant
}: LinkGrant & { qr?: boolean; local?: boolean }): Promise<void> {
  const { url } = await withStack((bus) => bus.call('gateway.signInLink', grant));
  if (qr && new URL(url).hostname === '127.0.0.1') {
    const cure = 'Run `shenasctl up --host 0.0.0.0` first.';
    throw new ShenasError(
      'invalid',
      `shenas answers only on this machine, so a phone cannot reach it. ${cure}`,
    );
  }
  if (qr) await write(await linkToQr(url));
  await print(url);
}

export async function createToken(name: string, { readOnly }: { readOnly?: boolean }): Promise<void> {
  await print((await withStack((bus) => bus.call('gateway.createToken', { name, readOnly }))).token);
}

export async function listTokens(options: JsonOption): Promise<void> {
  const tokens = await withStack((bus) => bus.call('gateway.listTokens', {}));
  if (tokens.length > 0 || options.json) return printListing(tokens, options);
  await print('No browser or script has a token. `shenasctl token create NAME` makes one.');
}

export async function revokeToken(name: string): Promise<void> {
  await withStack((bus) => bus.call('gateway.revokeToken', { name }));
  await print(`Revoked ${name}.`);
}

export async function resetToken(): Promise<void> {
  await print((await withStack((bus) => bus.call('gateway.resetToken', {}))).token);
}

/** The blocks are the code's light squares, so the colours are set: a light terminal would show it inverted. */
async function linkToQr(url: string): Promise<string> {
  const lines = (await import('uqr')).renderUnicodeCompact(url, { border: 3 }).split('\n');
  return lines.map((line) => `\u001b[97;40m${line}\u001b[0m\n`).join('');
}
