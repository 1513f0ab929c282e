import { ShenasError } from './errors.ts';
import { decodeText, detectEncoding } from './sdk/tables/text.ts';

/**
 * Text as an editor or a shell may have saved it: UTF-8, -16 or -32, with any line ends. A code page is refused,
 * since a wrong guess at one letter spoils a password or a query. `what` begins a sentence.
 */
export function decodeUnicode(bytes: Uint8Array, what: string): string {
  const text = decodeText(bytes);
  const isMeant = Buffer.from(bytes).includes('\uFFFD');
  if (detectEncoding(bytes).startsWith('utf-') && (isMeant || !text.includes('\uFFFD'))) return text;
  throw new ShenasError('invalid', `${what} is not Unicode text. Save it as UTF-8 and try again.`);
}
