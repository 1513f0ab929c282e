import { CsvError, parse, type Options } from 'csv-parse/sync';
import { InputError } from '../input-error.ts';
import { looksLikeDate } from './dates.ts';
import { looksLikeNumber } from './decimals.ts';

export interface TableRow {
  /** The line of the file on which the row ends, from 1. */
  line: number;
  /** Trimmed. Rows of one file may differ in length. */
  cells: string[];
}

/** A value with its place, for messages. */
export interface Cell {
  line: number;
  text: string;
}

export interface ReadOptions {
  /** The text is only the start of a file: read its first rows and forgive a cut at the end. */
  sample?: boolean;
}

const separators = [',', ';', '\t', '|'];
const separatorLine = /^\s*"?sep=(.)"?[,;\t]*(?=\n)/i;
export const sampleRows = 200;

/** The rows of decoded text that are not empty, split on the separator that it declares or uses. */
export function readRows(text: string, { sample = false }: ReadOptions = {}): TableRow[] {
  const declared = separatorLine.exec(text);
  const body = declared ? text.replace(separatorLine, (line) => line.replace(/[^\n]/g, '')) : text;
  const separator = declared?.[1] ?? detectSeparator(body);
  if (sample) return splitSample(body, separator);
  const strict = split(body, { delimiter: separator, trim: true });
  if (!strict.fault) return strict.rows;
  // Many exports leave quotes inside a cell unescaped.
  const { rows, fault } = split(body, { delimiter: separator, ltrim: true, relax_quotes: true });
  if (!fault) return rows;
  throw new InputError(
    `A quotation mark after line ${rows.at(-1)?.line ?? 0} is never closed, so the file is cut off or damaged`,
    'Export it again, or close the quotation',
  );
}

export function cellAt(row: TableRow, column: number | undefined): Cell {
  return { line: row.line, text: column === undefined ? '' : (row.cells[column] ?? '') };
}

function split(text: string, options: Options): { rows: TableRow[]; fault: boolean } {
  const rows: TableRow[] = [];
  try {
    parse(text, {
      ...options,
      record_delimiter: '\n',
      relax_column_count: true,
      skip_empty_lines: true,
      on_record: (record: string[], { lines }): null => {
        const cells = record.map(cleanCell);
        if (cells.some(Boolean)) rows.push({ line: lines, cells });
        return null;
      },
    });
    return { rows, fault: false };
  } catch (error) {
    if (error instanceof CsvError) return { rows, fault: true };
    throw error;
  }
}

function splitSample(text: string, delimiter: string): TableRow[] {
  const start = text.slice(0, 65_536).split('\n', sampleRows).join('\n');
  const strict = split(start, { delimiter, trim: true });
  return (strict.fault ? split(start, { delimiter, ltrim: true, relax_quotes: true }) : strict).rows;
}

/** `="0012"` is how exports stop a spreadsheet from dropping zeros; 0x1A is the DOS end-of-file mark. */
export function cleanCell(cell: string): string {
  return cell
    .replace(/[^\P{Cc}\s](\[[\d;]{0,20}m)?|[\u200B\u200E\u200F]/gu, '')
    .trim()
    .replace(/^[\d\s+,./:\uFF05\uFF0B-\uFF1A-]+$/, (number) => number.replace(/[\uFF05-\uFF1A]/g, narrow))
    .replace(/^="(.*)"$/, '$1');
}

/** East Asian keyboards type digits at full width. */
function narrow(character: string): string {
  return character.normalize('NFKC');
}

/** Counting separators fails on decimal commas and prose; the right one leaves whole dates and numbers. */
function detectSeparator(text: string): string {
  const scores = separators.map((separator) =>
    splitSample(text, separator).reduce((score, { cells }) => score + scoreRow(cells), 0),
  );
  return separators[scores.indexOf(Math.max(...scores))] ?? ',';
}

function scoreRow(cells: string[]): number {
  if (cells.length < 2) return 0;
  return cells.reduce(
    (score, cell) => score + (looksLikeDate(cell) ? 4 : looksLikeNumber(cell) ? 1 : 0.1),
    1,
  );
}
