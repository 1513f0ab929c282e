/** A habit tracker often has a row for each habit and a column for each day. */
import { InputError } from '@shenas/sdk';
import { cellAt, isTotalLabel, looksLikeDate, type Sheet, type TableRow } from '@shenas/sdk/tables';
import { looksLikeValue } from './cells.ts';

const searchedRows = 20;
const leastDaysOfMonth = 28;
const mostHabits = 1_000;

export function hasDaysAcross(rows: TableRow[]): boolean {
  return findDayRow(rows) !== undefined;
}

/** The sheet turned so that its days run down, or undefined if they do already. A "line" is then a column. */
export function turnDaysDown({ rows, name }: Sheet): TableRow[] | undefined {
  const first = findDayRow(rows);
  if (first === undefined) return undefined;
  const starts = [...rows.keys()].filter(
    (at) => at === first || (at > first && dayColumns(rows[at]).length > 0),
  );
  if (rows.length > mostHabits)
    throw new InputError(
      `The days run across more than ${mostHabits} rows`,
      'Keep only the rows that you want',
    );
  return starts.flatMap((start, index) =>
    turnBlock(rows.slice(Math.max(0, start - 3), start + 1), rows.slice(start + 1, starts[index + 1]), name),
  );
}

function findDayRow(rows: TableRow[]): number | undefined {
  const top = rows.slice(0, searchedRows);
  const at = top.findIndex((row) => dayColumns(row).length > 0);
  const columns = dayColumns(top[at]);
  const isHabit = (row: TableRow): boolean =>
    /\p{L}/u.test(labelOf(row, columns)) &&
    columns.some((column) => looksLikeValue(cellAt(row, column).text));
  const next = top.slice(at + 1, at + 4);
  // Below a record with several dates come more of them.
  return at >= 0 && next.some(isHabit) && !next[0]?.cells.some(looksLikeDate) ? at : undefined;
}

/** Those of a row of nothing but dates, after its labels; or of the numbers from 1 to the end of a month. */
function dayColumns(row: TableRow | undefined): number[] {
  const cells = row?.cells ?? [];
  const dated = [...cells.keys()].filter((column) => looksLikeDate(cells[column] ?? ''));
  if (dated.length >= 3 && !dated.includes(0) && !cells.some(looksLikeValue)) return dated;
  const first = cells.indexOf('1');
  const numbered = [...cells.keys()].filter(
    (column) => first > 0 && cells[column] === String(column - first + 1),
  );
  return numbered.length >= leastDaysOfMonth && numbered.length <= 31 ? numbered : [];
}

function labelOf({ cells }: TableRow, columns: number[]): string {
  return cells.slice(0, columns[0]).findLast((cell) => /\p{L}/u.test(cell) && !looksLikeValue(cell)) ?? '';
}

/** `head` ends with the row of days. */
function turnBlock(head: TableRow[], below: TableRow[], sheetName: string): TableRow[] {
  const days = head.at(-1) ?? { line: 0, cells: [] };
  const columns = dayColumns(days);
  const habits = below.filter(
    (row) => !isTotalLabel(labelOf(row, columns)) && columns.some((column) => cellAt(row, column).text),
  );
  const isNumbered = cellAt(days, columns[0]).text === '1';
  const month = isNumbered ? findMonth(head, sheetName) : '';
  const records = columns.map((column) => ({
    line: column + 1,
    cells: [`${cellAt(days, column).text} ${month}`.trim(), ...habits.map((row) => cellAt(row, column).text)],
  }));
  return [
    { line: days.line, cells: ['Date', ...habits.map((row) => labelOf(row, columns))] },
    // A template has 31 columns in every month.
    ...records.filter(({ cells }, day) => !isNumbered || day < 28 || cells.slice(1).some(isMark)),
  ];
}

function isMark(cell: string): boolean {
  return looksLikeValue(cell) && !/^(0|false)$/i.test(cell);
}

function findMonth(head: TableRow[], sheetName: string): string {
  const month = [...head.toReversed().flatMap(({ cells }) => cells), sheetName]
    .map((text) => /\p{L}+\.? \d{4}/u.exec(text.slice(0, 100))?.[0])
    .find((text) => text && looksLikeDate(`1 ${text}`));
  if (month) return month;
  throw new InputError(
    `Line ${head.at(-1)?.line} numbers the days of a month that is not named`,
    "Write the month and year, such as April 2025, in the row's first cell",
  );
}
