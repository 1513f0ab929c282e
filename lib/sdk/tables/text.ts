import { isUtf8 } from 'node:buffer';
import { InputError } from '../input-error.ts';
import { decodeCodePage, guessCodePage } from './code-pages.ts';

const declarations = [
  /^\s*<\?xml[^>]*\bencoding\s*=\s*["']([\w-]+)["']/i,
  /^\s*OFXHEADER\s*:[^<]*\bCHARSET\s*:\s*([\w-]+)/i,
];
const utf32Marks = ['fffe0000', '0000feff'];

/** The text of a file, or of its first bytes, without byte-order marks and with `\n` line ends. */
export function decodeText(bytes: Uint8Array): string {
  const encoding = detectEncoding(bytes);
  return (isGuess(encoding, bytes) ? decodeCodePage(guessCodePage(bytes), bytes) : decodeAs(encoding, bytes))
    .replaceAll('\uFEFF', '')
    .replace(/(?<!\r)\r+\n|\r/g, '\n');
}

/** Valid UTF-8 outranks a declaration, because editors re-encode a file and leave its declaration alone. */
export function detectEncoding(bytes: Uint8Array): string {
  const start = Buffer.from(bytes.subarray(0, 4)).toString('hex');
  if (utf32Marks.includes(start)) return start === utf32Marks[0] ? 'utf-32le' : 'utf-32be';
  if (start.startsWith('fffe')) return 'utf-16le';
  if (start.startsWith('feff')) return 'utf-16be';
  if (start.startsWith('efbbbf')) return 'utf-8';
  return (
    unmarkedUtf16(bytes) ?? (isMostlyUtf8(bytes) ? 'utf-8' : (declaredEncoding(bytes) ?? 'windows-1252'))
  );
}

/** What to tell the person when `text`, decoded from `bytes`, may have wrong letters. */
export function encodingDoubts(bytes: Uint8Array, text: string): string[] {
  const damaged = text.indexOf('\uFFFD');
  if (damaged >= 0)
    return [`Line ${text.slice(0, damaged).split('\n').length} has a damaged character, shown as \uFFFD.`];
  if (!isGuess(detectEncoding(bytes), bytes)) return [];
  return [
    `The file names no encoding and was read as ${guessCodePage(bytes)}; if letters look wrong, save it as UTF-8.`,
  ];
}

/** Whether decoded text is really text: binary files are full of control characters. */
export function isPlainText(text: string): boolean {
  const sample = text.slice(0, 4096);
  return (sample.match(/[^\P{Cc}\s]/gu)?.length ?? 0) <= 1 + sample.length / 100;
}

/** Text for comparing: lower case, no accents, and single spaces in place of punctuation. */
export function foldText(text: string): string {
  return text
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, ' ')
    .trim();
}

/** A cell, quoted and cut to a length that fits in a message. */
export function quoteCell(text: string): string {
  return JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}…` : text);
}

export function cutOffError(where: string): InputError {
  return new InputError(`The file looks cut off: ${where}`, 'Download or export it again');
}

function isGuess(encoding: string, bytes: Uint8Array): boolean {
  return encoding === 'windows-1252' && !declaredEncoding(bytes);
}

function decodeAs(encoding: string, bytes: Uint8Array): string {
  if (!encoding.startsWith('utf-32')) return new TextDecoder(encoding).decode(bytes);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  return Array.from({ length: Math.floor(bytes.length / 4) }, (_, index) => {
    const codePoint = view.getUint32(index * 4, encoding === 'utf-32le');
    return codePoint <= 0x10ffff ? String.fromCodePoint(codePoint) : '\uFFFD';
  }).join('');
}

/** Digits and separators have one zero byte each in UTF-16, always on the same side. */
function unmarkedUtf16(bytes: Uint8Array): string | undefined {
  const sample = bytes.subarray(0, 2048);
  const zerosAt = (side: number): number => sample.filter((byte, at) => byte === 0 && at % 2 === side).length;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  if (Math.max(even, odd) <= sample.length / 8) return undefined;
  if (odd > even * 8) return 'utf-16le';
  return even > odd * 8 ? 'utf-16be' : undefined;
}

/** One damaged or cut character must not turn all the others into a code page's. */
function isMostlyUtf8(bytes: Uint8Array): boolean {
  if (isUtf8(bytes)) return true;
  const beyondAscii = new TextDecoder().decode(bytes).match(/\P{ASCII}/gu) ?? [];
  return beyondAscii.filter((character) => character === '\uFFFD').length * 3 <= beyondAscii.length;
}

function declaredEncoding(bytes: Uint8Array): string | undefined {
  const start = Buffer.from(bytes.subarray(0, 1024)).toString('latin1');
  const name = declarations.map((pattern) => pattern.exec(start)?.[1]).find(Boolean);
  // The bytes are known not to be Unicode by now, so such a declaration is false.
  if (!name || /^utf/i.test(name)) return undefined;
  try {
    return new TextDecoder(name.replace(/^(?=\d+$)/, 'windows-').replace(/^(?=8859)/, 'iso-')).encoding;
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}
