/** The tokens of browsers and scripts. Only digests are stored, so the file opens nothing. */
import { createHash, randomBytes } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { z } from 'zod';
import { tokenInfo, type TokenInfo } from '../lib/contracts/gateway.ts';
import { writeFileDurably } from '../lib/durable-file.ts';
import { ShenasError } from '../lib/errors.ts';

const tokenFile = z.object({
  format: z.literal(1),
  tokens: z.array(tokenInfo.extend({ digest: z.string(), makers: z.array(z.string()).default([]) })),
});
type Stored = z.infer<typeof tokenFile>['tokens'][number];

const hourMs = 3_600_000;
export const mostTokens = 200;

export const digestOf = (secret: string): string => createHash('sha256').update(secret).digest('hex');

export class NamedTokens {
  readonly #file: string | undefined;
  readonly #now: () => number;
  #tokens: Stored[];

  /** Without a file, they last as long as this object. */
  constructor(file?: string, now: () => number = Date.now) {
    this.#file = file;
    this.#now = now;
    this.#tokens = file && existsSync(file) ? readTokens(file) : [];
  }

  list(): TokenInfo[] {
    return this.#tokens.map((token) => tokenInfo.parse(token));
  }

  /** Looked up by digest, so that the time taken says nothing about a token. */
  use(token: string): TokenInfo | undefined {
    const digest = digestOf(token);
    const found = this.#tokens.find((one) => one.digest === digest);
    const hour = new Date(this.#now() - (this.#now() % hourMs)).toISOString();
    if (!found || found.usedAt === hour) return found;
    found.usedAt = hour;
    try {
      this.#save(this.#tokens);
    } catch {
      // A full disk must not shut people out.
    }
    return found;
  }

  /** The digests of this token and of those that made it, to pass as `makers` of one that it makes. */
  lineageOf(name: string | null | undefined): string[] {
    const found = this.#tokens.find((one) => one.name === name);
    return found ? [found.digest, ...found.makers] : [];
  }

  /** The names of the tokens that this one made, and of those that they made. */
  madeBy(name: string): string[] {
    const [digest = ''] = this.lineageOf(name);
    return this.#tokens.filter(({ makers }) => makers.includes(digest)).map((one) => one.name);
  }

  create(
    { name: wanted, readOnly, holder }: Pick<TokenInfo, 'name' | 'readOnly' | 'holder'>,
    makers: string[] = [],
  ): string {
    const isTaken = (name: string): boolean => this.#tokens.some((one) => one.name === name);
    if (holder === 'script' && isTaken(wanted)) {
      throw new ShenasError(
        'invalid',
        `A token is named "${wanted}" already. Revoke it, or choose another name.`,
      );
    }
    let name = wanted;
    for (let count = 2; isTaken(name); count++) name = `${wanted} ${count}`;
    const token = randomBytes(32).toString('hex');
    const createdAt = new Date(this.#now()).toISOString();
    this.#save([
      ...this.#withRoom(),
      { name, readOnly, holder, createdAt, usedAt: null, digest: digestOf(token), makers },
    ]);
    return token;
  }

  revoke(name: string): void {
    const others = this.#tokens.filter((one) => one.name !== name);
    if (others.length < this.#tokens.length) return this.#save(others);
    throw new ShenasError('not-found', `No token is named "${name}". \`shenasctl token list\` shows them.`);
  }

  /** The browser that has been away longest gives way. It can sign in again; a script cannot. */
  #withRoom(): Stored[] {
    if (this.#tokens.length < mostTokens) return this.#tokens;
    const lastSeen = ({ usedAt, createdAt }: Stored): string => usedAt ?? createdAt;
    const [idlest] = this.#tokens
      .filter(({ holder }) => holder === 'browser')
      .toSorted((a, b) => lastSeen(a).localeCompare(lastSeen(b)));
    if (idlest) return this.#tokens.filter((one) => one !== idlest);
    throw new ShenasError('limit', `There are ${mostTokens} tokens already. Revoke one first.`);
  }

  #save(tokens: Stored[]): void {
    if (this.#file) writeFileDurably(this.#file, JSON.stringify({ format: 1, tokens }));
    this.#tokens = tokens;
  }
}

function readTokens(file: string): Stored[] {
  try {
    return tokenFile.parse(JSON.parse(readFileSync(file, 'utf8'))).tokens;
  } catch (cause) {
    const cure = 'Move it away: browsers and scripts then need new tokens';
    throw new ShenasError('corrupt', `${file} is damaged. ${cure}.`, { cause });
  }
}
