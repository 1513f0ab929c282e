import { homedir } from 'node:os';
import { resolve as resolvePath } from 'node:path';
import { createInterface } from 'node:readline';
import { Writable } from 'node:stream';
import type { PipeForm } from '../../lib/contracts/pipes.ts';
import type { PipeField } from '../../lib/contracts/plugin-manifest.ts';
import { ShenasError } from '../../lib/errors.ts';
import { decodeUnicode } from '../../lib/unicode-text.ts';
import { Interrupted } from '../interrupt.ts';
import { printable } from '../output.ts';

type Values = Record<string, string>;
type Field = PipeField & { isSet?: boolean };

const maxStdinBytes = 256 * 1024;
/** A script may leave stdin open and never write to it. */
const firstByteMs = 10_000;

const isNeeded = (field: Field): boolean => !field.optional && field.default === undefined && !field.isSet;

/** What only `pipe auth` may be given, since others can see a command's arguments. */
export function secretsOf({ credentials, settings }: PipeForm): PipeField[] {
  return [...credentials, ...settings.filter(({ type }) => type === 'secret')];
}

/** The service has another working directory, and no shell expands a `~` that is typed at a prompt. */
export function withFullPaths({ settings }: PipeForm, given: Values): Values {
  const values = { ...given };
  for (const { name, type } of settings) {
    const path = type === 'folder' && values[name];
    if (path) values[name] = resolvePath(unwrap(path).replace(/^~(?=$|[/\\])/, homedir));
  }
  return values;
}

/** An empty answer keeps what is stored, or the default. */
export async function askForFields(fields: Field[]): Promise<Values> {
  let isEchoed = true;
  const output = new Writable({
    write(chunk, _encoding, done) {
      if (isEchoed) process.stderr.write(chunk);
      done();
    },
  });
  // One reader for all, so that the terminal never echoes between two questions, and no history to recall from.
  const terminal = createInterface({ input: process.stdin, output, terminal: true, historySize: 0 });
  const lines = terminal[Symbol.asyncIterator]();
  const interrupted = new Promise<never>((_, reject) =>
    terminal.once('SIGINT', () => reject(new Interrupted('SIGINT'))),
  );
  const values: Values = {};
  try {
    for (const field of fields) {
      if (field.help) process.stderr.write(`${printable(field.help)}\n`);
      terminal.setPrompt(`${printable(promptOf(field))}: `);
      isEchoed = true;
      terminal.prompt();
      isEchoed = field.type !== 'secret';
      const line = await Promise.race([lines.next(), interrupted]);
      if (!isEchoed || line.done) process.stderr.write('\n');
      const answer = line.done ? '' : field.type === 'secret' ? line.value : line.value.trim();
      if (answer !== '') values[field.name] = answer;
      else if (line.done || isNeeded(field)) {
        throw new ShenasError(
          'invalid',
          `No ${field.label} was given, so nothing was changed. Run it again.`,
        );
      }
    }
  } finally {
    terminal.close();
  }
  return values;
}

function promptOf(field: Field): string {
  const fallback = field.isSet ? 'Enter keeps it' : (field.default ?? (field.optional ? 'optional' : ''));
  return `${field.label}${field.choices ? ` (${field.choices.join(', ')})` : ''}${fallback && ` [${fallback}]`}`;
}

export async function readFieldsFromStdin(
  pipe: string,
  form: PipeForm,
): Promise<{ credentials: Values; settings: Values }> {
  const text = await readStdin();
  const values = textToValues(text, form) ?? {};
  const missing = form.credentials.filter((field) => isNeeded(field) && !values[field.name]);
  if (Object.keys(values).length === 0 || missing.length > 0) {
    const names = secretsOf(form).map(({ name }) => name);
    const lacking = missing.length > 0 ? missing.map(({ name }) => name) : names;
    const bare = form.credentials.length === 1 ? ', or as the bare value' : '';
    throw new ShenasError(
      'invalid',
      `There is no terminal to ask in, and stdin does not give ${lacking.join(', ')}. Send the credentials ` +
        `(${names.join(', ')}) to \`shenasctl pipe auth ${pipe}\` on stdin, as JSON or name=value lines${bare}.`,
    );
  }
  const isSetting = ([name]: [string, string]): boolean =>
    form.settings.some((field) => field.name === name) &&
    !form.credentials.some((field) => field.name === name);
  const pairs = Object.entries(values);
  return {
    credentials: Object.fromEntries(pairs.filter((pair) => !isSetting(pair))),
    settings: Object.fromEntries(pairs.filter(isSetting)),
  };
}

export async function readStdin(): Promise<string> {
  if (process.stdin.isTTY) return '';
  let bytes = Buffer.alloc(0);
  const { promise: ended, resolve, reject } = Promise.withResolvers<void>();
  const silence = setTimeout(resolve, firstByteMs);
  process.stdin.on('end', resolve).on('error', reject);
  process.stdin.on('data', (more: Buffer) => {
    clearTimeout(silence);
    bytes = Buffer.concat([bytes, more]);
    if (bytes.length > maxStdinBytes) {
      reject(new ShenasError('limit', 'stdin holds far more than credentials. Check what was sent to it.'));
    }
  });
  await ended.finally(() => {
    clearTimeout(silence);
    process.stdin.destroy();
  });
  return decodeUnicode(bytes, 'What stdin gave');
}

/**
 * A lone value may itself hold `=`, so it is taken for pairs only where it names a field. Only JSON keeps the spaces
 * and quotes around a value: elsewhere they come from a shell's `echo` or a .env file.
 */
export function textToValues(text: string, { credentials, settings }: PipeForm): Values | null {
  if (text.trim() === '') return null;
  const isJson = text.trimStart().startsWith('{');
  const lines = text.split(/\r?\n/).filter((line) => line.trim() !== '');
  const names = [...credentials, ...settings].map(({ name }) => name);
  const values = isJson ? jsonToValues(text) : linesToValues(lines, names);
  const namesField = names.some((name) => values && Object.hasOwn(values, name));
  const [only, another] = credentials;
  if (namesField || !only || another) return values;
  return !isJson && lines.length === 1 ? { [only.name]: unwrap(text) } : null;
}

function linesToValues(lines: string[], names: string[]): Values | null {
  const values = pairsToValues(lines.filter((line) => !line.trimStart().startsWith('#')));
  const fieldOf = (given: string): string =>
    names.includes(given)
      ? given
      : (names.find((name) => name.toLowerCase() === given.toLowerCase()) ?? given);
  return (
    values &&
    Object.fromEntries(Object.entries(values).map(([name, value]) => [fieldOf(name), unwrap(value)]))
  );
}

function unwrap(value: string): string {
  return value.trim().replace(/^(["'])(.*)\1$/, '$2');
}

export function pairsToValues(pairs: string[]): Values | null {
  if (!pairs.every((pair) => pair.includes('='))) return null;
  return Object.fromEntries(
    pairs.map((pair) => [pair.slice(0, pair.indexOf('=')).trim(), pair.slice(pair.indexOf('=') + 1)]),
  );
}

/** Null rather than the parser's message, which quotes the text. */
function jsonToValues(text: string): Values | null {
  try {
    // A long number keeps its digits.
    const parsed: object = JSON.parse(text, (_name, value: unknown, { source }: { source?: string } = {}) =>
      typeof value === 'number' || typeof value === 'boolean' ? source : value,
    );
    return Object.values(parsed).every((value) => typeof value === 'string') ? (parsed as Values) : null;
  } catch {
    return null;
  }
}
