import type { TableRow } from './delimited.ts';

const daySeconds = 86_400;
/** Day 0 is not the last of 1899, because spreadsheets count a 29 February 1900. */
const epochMs = Date.UTC(1899, 11, 30);
const lastSerial = 2_958_465;
/** From 1954 to 2091, so that a year or a row's number is not taken for one. */
const writtenSerial = /^[2-6]\d{4}([.,]\d+)?$/;

/** A spreadsheet's count of days as `YYYY-MM-DD`, with `hh:mm:ss` after it unless that is midnight. */
export function serialToDate(serial: number): string | undefined {
  if (!(serial >= 1 && serial <= lastSerial)) return undefined;
  const iso = new Date(epochMs + Math.round(serial * daySeconds) * 1000).toISOString();
  return `${iso.slice(0, 10)} ${iso.slice(11, 19)}`.replace(' 00:00:00', '');
}

export function looksLikeSerialDate(text: string): boolean {
  return writtenSerial.test(text);
}

/** Writes out the dates that lost their format, such as 45761. Only for `columns` whose heading says that they are dates. */
export function withSerialDates(rows: TableRow[], columns: number[]): TableRow[] {
  const spell = (cell: string, column: number): string =>
    (columns.includes(column) && looksLikeSerialDate(cell) && serialToDate(Number(cell.replace(',', '.')))) ||
    cell;
  return rows.map((row) =>
    columns.some((column) => looksLikeSerialDate(row.cells[column] ?? ''))
      ? { ...row, cells: row.cells.map(spell) }
      : row,
  );
}
