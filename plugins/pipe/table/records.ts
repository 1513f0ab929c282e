import { InputError, instantToLocalDate, type FileContext } from '@shenas/sdk';
import {
  cellAt,
  cutOffError,
  dateReader,
  foldText,
  isDatedTotal,
  isTotalRow,
  looksLikeDate,
  withSerialDates,
  type Cell,
  type Sheet,
  type TableRow,
} from '@shenas/sdk/tables';
import { looksLikeValue, readCell } from './cells.ts';
import { listed } from './columns.ts';
import { unixTime, type Layout } from './layout.ts';
import { periodLabel, summaryLabel } from './vocabulary.ts';

export interface DatedRow {
  date: string;
  row: TableRow;
}

type Context = Pick<FileContext, 'options' | 'note' | 'skip'>;

/** Midnight in UTC is how many programs write a plain date. */
const utcTime = /^\d{4}-\d\d-\d\d[T ](?!00:00(:00(\.0+)?)? ?[Z+U])\d\d:\d\d(:\d\d(\.\d+)?)? ?(Z|UTC)$/;

/** The rows that have a date, oldest first if the table is in either order. The others are counted. */
export function readRecords(layout: Layout, sheet: Sheet, { options, note, skip }: Context): DatedRow[] {
  const rows = withSerialDates(layout.rows, layout.dateColumns);
  const dated: { row: TableRow; cell: Cell }[] = [];
  const undated: number[] = [];
  for (const row of rows) {
    const cell = dateCell(row, layout, options.timezone);
    const hasValues = row.cells.some(
      (text, column) => !layout.dateColumns.includes(column) && looksLikeValue(text),
    );
    if (isDatedTotal(row, dated, 1)) skip('totals or averages');
    else if (looksLikeDate(cell.text)) dated.push({ row, cell });
    else if (isSummary(row, cell)) skip('totals or averages');
    else if (!hasValues && !/^\d[\d./-]*$/.test(cell.text)) skip('remarks, with no date and no number');
    else if (cell.text === '') undated.push(row.line);
    // Reading a damaged date fails, and names it.
    else dated.push({ row, cell });
  }
  if (undated.length > 0) {
    skip('no date', undated.length);
    note(`Rows with numbers but no date were left out: line ${listed(undated)}.`);
  }
  assertAligned(
    dated.map(({ row }) => row),
    layout,
    sheet,
  );
  const readDate = dateReader(
    dated.map(({ cell }) => cell),
    { dateOrder: options.dateOrder, note },
  );
  const all = dated.map(({ row, cell }) => ({ row, date: readDate(cell) }));
  // A tracker is laid out for the whole year, and its unticked boxes are not yet a no.
  const today = instantToLocalDate(Date.now(), options.timezone);
  const records = all.filter(
    ({ row, date }) =>
      date <= today ||
      row.cells.some((text, column) => !layout.dateColumns.includes(column) && isFilledIn(text)),
  );
  if (records.length < all.length) skip('a day to come, not yet filled in', all.length - records.length);
  return (records[0]?.date ?? '') > (records.at(-1)?.date ?? '') ? records.toReversed() : records;
}

function dateCell(row: TableRow, { dateColumns }: Layout, timezone: string): Cell {
  const parts = dateColumns.map((column) => cellAt(row, column).text).filter(Boolean);
  const text = parts.join('-');
  const instant = unixTime.test(text)
    ? Number(text.padEnd(13, '0'))
    : utcTime.test(text)
      ? Date.parse(text)
      : NaN;
  if (Number.isNaN(instant)) return { line: row.line, text };
  return {
    line: row.line,
    text: instantToLocalDate(instant, instant % 86_400_000 === 0 ? 'UTC' : timezone),
  };
}

function isFilledIn(text: string): boolean {
  const cell = readCell(text);
  return cell.kind === 'answer' ? cell.isYes : looksLikeValue(text) && /[1-9]/.test(text);
}

function isSummary(row: TableRow, date: Cell): boolean {
  if (periodLabel.test(foldText(date.text))) return true;
  return (
    !/^\d/.test(date.text) && (isTotalRow(row) || row.cells.some((cell) => summaryLabel.test(foldText(cell))))
  );
}

/** An unquoted 70,5 in a file with commas would move every later value one column on. */
function assertAligned(rows: TableRow[], { header }: Layout, { name, isEnded }: Sheet): void {
  const width = header.cells.length;
  const long = name === '' && rows.find(({ cells }) => cells.slice(width).some(Boolean));
  if (long) {
    throw new InputError(
      `Line ${long.line} has ${long.cells.length} cells where ${width} are expected`,
      'Give each column a heading, and put quotation marks around any value that contains the separator',
    );
  }
  const last = rows.at(-1);
  if (isEnded || !last || rows.length < 2 || last.cells.length >= width) return;
  if (rows.slice(0, -1).every(({ cells }) => cells.length >= width))
    throw cutOffError(`line ${last.line} has ${last.cells.length} of ${width} cells`);
}
