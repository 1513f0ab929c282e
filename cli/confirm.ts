import { createInterface } from 'node:readline';
import { ShenasError } from '../lib/errors.ts';
import { Interrupted } from './interrupt.ts';
import { printable } from './output.ts';

export interface YesOption {
  yes?: boolean;
}

export interface Confirmation {
  /** What is about to happen, in whole sentences. */
  consequence: string;
  question: string;
}

/** Returns only if the person agrees. With no terminal it fails, since nobody would see the question. */
export async function confirm({ consequence, question }: Confirmation, { yes }: YesOption): Promise<void> {
  if (yes) return;
  if (!process.stdin.isTTY || !process.stderr.isTTY) {
    throw new ShenasError(
      'invalid',
      `${consequence} There is no terminal to ask in, so nothing was changed. Add --yes to go ahead.`,
    );
  }
  process.stderr.write(`${printable(consequence)}\n`);
  const answer = await ask(`${printable(question)} [y/N] `);
  if (!/^y(es)?$/i.test(answer.trim()))
    throw new ShenasError('invalid', 'Not confirmed. Nothing was changed.');
}

/** One line from the terminal. Ctrl-D gives an empty one. */
export async function ask(prompt: string): Promise<string> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const { promise: answer, resolve, reject } = Promise.withResolvers<string | null>();
  terminal.once('SIGINT', () => reject(new Interrupted('SIGINT')));
  terminal.once('close', () => resolve(null));
  terminal.question(prompt, resolve);
  let line: string | null = null;
  try {
    line = await answer;
    return line ?? '';
  } finally {
    terminal.close();
    if (line === null) process.stderr.write('\n');
  }
}
