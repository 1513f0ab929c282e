import { InputError, type ImportOptions } from '@shenas/sdk';
import {
  cellAt,
  chosenColumn,
  columnChoices,
  findTable,
  foldText,
  isTotalRow,
  looksLikeDate,
  looksLikeSerialDate,
  previewOf,
  quoteCell,
  type TableRow,
} from '@shenas/sdk/tables';
import { looksLikeValue } from './cells.ts';
import { dateHeading, datePartHeadings, dateWord } from './vocabulary.ts';

export interface Layout {
  header: TableRow;
  /** The row above the header, which may group its columns. */
  groups: TableRow | undefined;
  rows: TableRow[];
  /** One column, or three: the year, the month and the day. */
  dateColumns: number[];
}

const searchedRows = 200;
const mostColumns = 1_000;
export const unixTime = /^1\d{9}(\d{3})?$/;

export function looksLikeDatedTable(rows: TableRow[]): boolean {
  const header = findHeader(rows);
  const below = header ? rows.slice(rows.indexOf(header) + 1) : rows;
  const isNamed = header !== undefined && namedDateColumns(header).length > 0;
  const records = below.filter(
    ({ cells }) => cells.some(looksLikeValue) && (isNamed || cells.some(looksLikeDate)),
  );
  return isNamed ? records.length > 0 : records.length > 0 && records.length * 4 >= below.length;
}

/** Undefined for a sheet that has no dates. */
export function findLayout(all: TableRow[], options: ImportOptions): Layout | undefined {
  const header = findHeader(all);
  if (!header) {
    if (!looksLikeDatedTable(all.slice(0, searchedRows))) return undefined;
    throw new InputError(
      'The table has no header, so its columns have no names',
      'Put a row such as Date,Steps,Weight above it; or, for a bank statement, pass --pipe bank-csv',
    );
  }
  if (header.cells.length > mostColumns)
    throw new InputError(`The table has more than ${mostColumns} columns`, 'Keep only those that you want');
  const rows = findTable(all, (cells) => cells === header.cells)?.rows ?? [];
  const dateColumns = findDateColumns(header, rows, options);
  return dateColumns.length > 0
    ? { header, groups: all[all.indexOf(header) - 1], rows, dateColumns }
    : undefined;
}

/** The best-filled row of words above the first record; of equals the nearest, unless only one names the date. */
export function findHeader(all: TableRow[]): TableRow | undefined {
  const rows = all.slice(0, searchedRows);
  const named = rows.findIndex((row) => isHeadingRow(row) && namedDateColumns(row).length > 0);
  const firstRecord = rows.findIndex(
    (row, index) =>
      index > named &&
      row.cells.some(looksLikeDate) &&
      (named >= 0 || startsRun(row, rows.slice(index + 1, index + 4))),
  );
  if (named < 0 && firstRecord < 0) return undefined;
  const candidates = rows.slice(0, firstRecord < 0 ? named + 1 : firstRecord).filter(isHeadingRow);
  const withDate = candidates.filter((row) => namedDateColumns(row).length > 0);
  return (withDate.length > 0 ? withDate : candidates).toSorted((a, b) => filled(a) - filled(b)).at(-1);
}

export function isHeadingRow(row: TableRow): boolean {
  return (
    filled(row) >= 2 &&
    !row.cells.some(looksLikeDate) &&
    row.cells.filter((cell) => /^[-+\d.,:% ]+$/.test(cell)).length * 2 < filled(row)
  );
}

function filled({ cells }: TableRow): number {
  return cells.filter(Boolean).length;
}

/** A title may hold a date too, but a header follows it. */
function startsRun({ cells }: TableRow, next: TableRow[]): boolean {
  const column = cells.findIndex(looksLikeDate);
  const isRecord = (row: TableRow): boolean => looksLikeDate(cellAt(row, column).text) || isTotalRow(row);
  return cells.some(looksLikeValue) || next.every(isRecord);
}

export function namedDateColumns({ cells }: TableRow): number[] {
  return cells.flatMap((cell, column) => {
    const heading = cell.length > 40 ? '' : foldText(cell.replace(/(?<=\p{Ll})(?=\p{Lu})/gu, ' '));
    return dateHeading.test(heading) || dateWord.test(heading) ? [column] : [];
  });
}

function findDateColumns(header: TableRow, rows: TableRow[], { dateColumn }: ImportOptions): number[] {
  const headings = header.cells.map(foldText);
  if (dateColumn) {
    const chosen = chosenColumn(dateColumn, header.cells);
    if (chosen !== undefined) return [chosen];
    throw new InputError(
      `The table has no column ${quoteCell(dateColumn)}`,
      'Give --date-column a heading, or a number from 1',
    );
  }
  const sample = rows.slice(0, searchedRows);
  const cellsOf = (column: number): string[] => sample.map((row) => cellAt(row, column).text).filter(Boolean);
  const named = namedDateColumns(header);
  const dated = headings
    .keys()
    .toArray()
    .filter((column) => {
      const cells = cellsOf(column);
      if (!named.includes(column)) return cells.filter(looksLikeDate).length * 2 > cells.length;
      return cells.some((cell) => looksLikeDate(cell) || looksLikeSerialDate(cell) || unixTime.test(cell));
    });
  const preferred = [
    dated.filter((column) => dateHeading.test(headings[column] ?? '')),
    dated.filter((column) => named.includes(column)),
    dated,
  ].find((columns) => columns.length > 0);
  if (!preferred) {
    const parts = datePartHeadings.map((pattern) => headings.findIndex((heading) => pattern.test(heading)));
    // Under a heading that promises dates, reading the cells says what is wrong with them.
    return parts.includes(-1) ? named.slice(0, 1) : parts;
  }
  const days = (column: number): string =>
    cellsOf(column)
      .map((cell) => cell.replace(/[ T]\d+:.*/, ''))
      .join();
  if (new Set(preferred.map(days)).size === 1) return preferred.slice(0, 1);
  throw new InputError(
    `Columns ${preferred
      .map((column) => column + 1)
      .slice(0, 10)
      .join(' and ')} hold different dates`,
    'Pass --date-column with the heading or the number of the one that dates a row',
    'dateColumn',
    {
      text: 'Which column gives the day of a row?',
      choices: columnChoices(preferred, header.cells, sample),
      preview: previewOf([header, ...sample]),
    },
  );
}
