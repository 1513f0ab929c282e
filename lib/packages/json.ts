import type { z } from 'zod';
import { messageOf, ShenasError } from '../errors.ts';
import { decodeUnicode } from '../unicode-text.ts';

export interface JsonSubject {
  /** Begins a sentence. */
  what: string;
  cure: string;
}

export function parseJson<Schema extends z.ZodType>(
  schema: Schema,
  content: Buffer | string,
  { what, cure }: JsonSubject,
): z.output<Schema> {
  const text = typeof content === 'string' ? content : decodeUnicode(content, what);
  let value: unknown;
  try {
    value = JSON.parse(text.replace(/^\uFEFF/, ''));
  } catch (error) {
    // The parser's own message quotes the text, which may be a secret given by mistake.
    const place = /line \d+ column \d+/.exec(messageOf(error))?.[0];
    throw new ShenasError('invalid', `${what} is not valid JSON${place ? ` at ${place}` : ''}. ${cure}`);
  }
  const parsed = schema.safeParse(value);
  if (parsed.success) return parsed.data;
  const faults = parsed.error.issues
    .slice(0, 5)
    .map(({ path, message }) => (path.length > 0 ? `${path.join('.')}: ${message}` : message));
  throw new ShenasError('invalid', `${what} cannot be read (${faults.join('; ')}). ${cure}`);
}

export function toJsonBytes(value: unknown): Buffer {
  return Buffer.from(`${JSON.stringify(value, null, 2)}\n`);
}
