import { readFileSync } from 'node:fs';
import { messageOf, ShenasError } from '../../lib/errors.ts';
import { decodeUnicode } from '../../lib/unicode-text.ts';
import { askForFields, readStdin } from '../commands/pipe-answers.ts';

export interface PassphraseOption {
  passphraseFile?: string;
}

/** Never from an argument or a variable, which other programs can see. A new one is typed twice. */
export async function readPassphrase(
  { passphraseFile }: PassphraseOption,
  { isNew }: { isNew: boolean },
): Promise<string> {
  const passphrase = await readOrAsk(passphraseFile, isNew);
  if (isNew) assertCanBeRetyped(passphrase);
  return passphrase;
}

/** What cannot be seen would not be typed again, and the backup would never open. */
export function assertCanBeRetyped(passphrase: string): void {
  if (!/^ | $|[^\S ]|\p{Cc}|\u200b/u.test(passphrase)) return;
  const fault = 'The passphrase starts or ends with a space, or holds an invisible character.';
  throw new ShenasError('invalid', `${fault} Take that out, so that you can type it again.`);
}

async function readOrAsk(passphraseFile: string | undefined, isNew: boolean): Promise<string> {
  if (passphraseFile === '-' && !process.stdin.isTTY) return textToPassphrase(await readStdin(), 'stdin');
  if (passphraseFile !== undefined && passphraseFile !== '-') {
    return textToPassphrase(decodeUnicode(readBytes(passphraseFile), passphraseFile), passphraseFile);
  }
  if (!process.stdin.isTTY) {
    const cure = 'Add --passphrase-file FILE, or `--passphrase-file -` to read it from stdin.';
    throw new ShenasError('invalid', `There is no terminal to ask for the passphrase in. ${cure}`);
  }
  const labels = { first: 'Passphrase', ...(isNew && { again: 'Passphrase again' }) };
  const { first, again = first } = await askForFields(
    Object.entries(labels).map(([name, label]) => ({ name, label, type: 'secret', optional: false })),
  );
  if (first !== again) throw new ShenasError('invalid', 'The two passphrases differ. Run it again.');
  return first!;
}

/** Spaces count, as they do at the prompt. Of several lines none is picked, since that would be a guess. */
export function textToPassphrase(text: string, source: string): string {
  const [line, another] = text.split(/[\r\n]/).filter((one) => one.trim() !== '');
  if (line !== undefined && another === undefined) return line;
  const fault = line === undefined ? 'is empty' : 'holds more than one line';
  throw new ShenasError('invalid', `${source} ${fault}. It must hold the passphrase alone, on one line.`);
}

function readBytes(file: string): Buffer {
  try {
    return readFileSync(file);
  } catch (error) {
    // Not the path, which may be the passphrase itself, given by mistake.
    const code = (error as NodeJS.ErrnoException).code ?? messageOf(error);
    throw new ShenasError(
      'not-found',
      `Cannot read the file of --passphrase-file (${code}). Check its path.`,
    );
  }
}
