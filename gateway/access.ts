/** Who may come in, and the answers under way that end when that changes. */
import { rmSync } from 'node:fs';
import type { ServerResponse } from 'node:http';
import { join } from 'node:path';
import { readSecret, type Home } from '../lib/home.ts';
import { createCredentials, type Bearer, type Credentials } from './credentials.ts';
import { NamedTokens } from './named-tokens.ts';

export class Access {
  readonly tokens: NamedTokens;
  readonly credentials: Credentials;
  readonly #home: Home;
  readonly #nameByAnswer = new Map<ServerResponse, Bearer['name']>();

  constructor(home: Home) {
    this.#home = home;
    this.tokens = new NamedTokens(join(home.secrets, 'tokens.json'));
    this.credentials = createCredentials(readSecret(home, 'api-token'), Date.now, this.tokens);
  }

  admit(authorization: string | undefined, answer: ServerResponse): Bearer {
    const bearer = this.credentials.assertBearer(authorization);
    this.#nameByAnswer.set(answer, bearer.name);
    answer.once('close', () => this.#nameByAnswer.delete(answer));
    return bearer;
  }

  /**
   * The tokens that it made go too, since a thief may have made them.
   * `asking` is spared, so that a token that ends itself hears that it did.
   */
  revoke(name: string, asking?: ServerResponse): void {
    for (const ended of [...this.tokens.madeBy(name), name]) {
      this.credentials.revoke(ended);
      this.#cutOff(ended, asking);
    }
  }

  /** Unlike `revoke`, it leaves the links that are out: a browser may be about to follow one. */
  signOut(name: string, asking: ServerResponse): void {
    this.tokens.revoke(name);
    this.#cutOff(name, asking);
  }

  resetHomeToken(): string {
    rmSync(join(this.#home.secrets, 'api-token.json'), { force: true });
    const token = readSecret(this.#home, 'api-token');
    this.credentials.replaceHomeToken(token);
    this.#cutOff(null);
    return token;
  }

  #cutOff(name: Bearer['name'], spared?: ServerResponse): void {
    for (const [answer, holder] of this.#nameByAnswer)
      if (holder === name && answer !== spared) answer.destroy();
  }
}
