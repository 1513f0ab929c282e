import { existsSync } from 'node:fs';
import { ShenasError } from '../../lib/errors.ts';
import { homeAt, readSecret } from '../../lib/home.ts';
import { print } from '../output.ts';

export async function printToken(): Promise<void> {
  const home = homeAt();
  if (!existsSync(home.secrets)) {
    throw new ShenasError('not-found', `${home.root} holds no device yet. Make one with \`shenasctl up\`.`);
  }
  await print(readSecret(home, 'api-token'));
}

export async function printSignInLink(): Promise<void> {
  const { withStack } = await import('../connect.ts');
  const { url } = await withStack((bus) => bus.call('gateway.signInLink', {}));
  await print(url);
}
