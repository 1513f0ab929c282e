import { InputError } from '../input-error.ts';
import { readRows, type ReadOptions, type TableRow } from './delimited.ts';
import { decodeText, encodingDoubts, isPlainText } from './text.ts';
import { readWorkbook } from './xlsx/workbook.ts';

export interface Sheet {
  /** Empty for a text file. */
  name: string;
  rows: TableRow[];
  /** False for text with no final line end, whose last row may be cut off. */
  isEnded: boolean;
}

export interface SheetOptions extends ReadOptions {
  note?: (message: string) => void;
}

// JSON, XML, OFX and QIF also have commas, dates and numbers.
const otherFormat = /^\s*([<{]|\[\s*[[{"]|OFXHEADER|!(Type|Account|Option)\b|%PDF)/i;

export function isWorkbook(head: Uint8Array): boolean {
  return startsWith(head, '504b0304');
}

/** The container of `.xls`, and of any workbook with a password. */
export function isSealedWorkbook(head: Uint8Array): boolean {
  return startsWith(head, 'd0cf11e0');
}

/** The visible sheets of an xlsx workbook, or CSV and its kin as one sheet. */
export function readSheets(bytes: Uint8Array, options: SheetOptions = {}): Sheet[] {
  if (isWorkbook(bytes)) return readWorkbook(bytes, options);
  if (isSealedWorkbook(bytes)) {
    throw new InputError(
      'It is an old Office file, such as .xls, or has a password',
      'Save it as xlsx or CSV with no password, and import that',
    );
  }
  const text = decodeText(bytes);
  if (options.sample && (!isPlainText(text) || otherFormat.test(text))) return [];
  if (options.note) for (const doubt of encodingDoubts(bytes, text)) options.note(doubt);
  return [{ name: '', rows: readRows(text, options), isEnded: text.endsWith('\n') }];
}

/** For `recognises`: the first rows of each sheet, and none for a file that is no table or cannot be read. */
export function sampleSheets(head: Uint8Array): Sheet[] {
  try {
    return readSheets(head, { sample: true });
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}

/** Runs `read`, and names the sheet in its faults and notes. */
export function inSheet<T>(
  { name }: Pick<Sheet, 'name'>,
  note: (message: string) => void,
  read: (note: (message: string) => void) => T,
): T {
  if (!name) return read(note);
  const place = `Sheet ${JSON.stringify(name.slice(0, 40))}: `;
  try {
    return read((message) => note(place + message));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(place + error.problem, error.cure, error.option, error.question);
  }
}

function startsWith(bytes: Uint8Array, hex: string): boolean {
  return Buffer.from(bytes.subarray(0, hex.length / 2)).toString('hex') === hex;
}
