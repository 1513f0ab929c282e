/**
 * Many people's data in one CSV, with the columns `person` and `date` in any order. With an `amount` column each row
 * is a transaction, which may have `currency`, `payee` and `category`. Otherwise each row is a day, and every other
 * column of numbers is a daily metric.
 */
import { readFile } from 'node:fs/promises';
import { messageOf, ShenasError } from '../../../lib/errors.ts';
import { InputError } from '../../../lib/sdk/input-error.ts';
import * as tables from '../../../lib/sdk/tables/index.ts';

export interface Reading {
  date: string;
  metric: string;
  value: number;
}

export interface Transaction {
  date: string;
  amount: string;
  currency: string;
  payee: string | null;
  category: string | null;
}

export interface Person {
  name: string;
  lastDate: string;
  daily: Reading[];
  transactions: Transaction[];
}

/** ISO 4217's code for no currency. */
const noCurrency = 'XXX';
const withExponent = /^[+-]?\d+([.,]\d+)?e[+-]?\d{1,2}$/i;
const missing = /^(|-|na|n\/a|#n\/a|nan|null|none|\\n)$/i;

export async function readPeople(
  path: string,
  note: (doubt: string) => void = console.error,
): Promise<Person[]> {
  const bytes = await readFile(path).catch((error: unknown) => {
    throw new ShenasError('not-found', `${path} cannot be read (${messageOf(error)}). Give a CSV file.`);
  });
  try {
    const people = parsePeople(bytes);
    for (const doubt of tables.encodingDoubts(bytes, tables.decodeText(bytes))) note(doubt);
    return people;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new ShenasError(
      'invalid',
      `${path}: ${error.problem}. ${error.option ? 'Write dates as 2026-01-31 and numbers as 1234.5' : error.cure}.`,
    );
  }
}

/** In the order of their names, whatever the order of the rows. */
export function parsePeople(bytes: Uint8Array): Person[] {
  const { names, rows } = findRecords(tables.decodeText(bytes));
  const cellOf = (row: tables.TableRow, name: string): tables.Cell => tables.cellAt(row, names.indexOf(name));
  const filled = (name: string): tables.Cell[] =>
    rows.map((row) => cellOf(row, name)).filter(({ text }) => !missing.test(text));
  const isMoney = names.includes('amount');
  const numeric = isMoney
    ? ['amount']
    : names.filter((name) => !['', 'person', 'date'].includes(name) && holdsNumbers(filled(name)));
  const fileMark = (): tables.DecimalMark | undefined => tables.provenDecimalMark(numeric.flatMap(filled));
  const readers = numeric.map((name) => [name, numberReader(filled(name), fileMark)] as const);
  const readDate = tables.dateReader(filled('date'));

  const people = new Map<string, Person>();
  const seen = new Map<string, number>();
  for (const row of rows) {
    const name = cellOf(row, 'person').text;
    if (!name) throw new InputError(`Line ${row.line} names no person`, 'Fill it in, or remove the line');
    const date = readDate(cellOf(row, 'date'));
    const person = people.get(name) ?? { name, lastDate: date, daily: [], transactions: [] };
    people.set(name, person);
    if (date > person.lastDate) person.lastDate = date;
    const textOf = (column: string): string | null => cellOf(row, column).text || null;
    for (const [metric, read] of readers) {
      const cell = cellOf(row, metric);
      if (missing.test(cell.text)) continue;
      // The reader of amounts would drop the unit of "7 h", or the currency of "5 EUR".
      if (/[\p{L}\p{Sc}%]/u.test(cell.text) && !withExponent.test(cell.text)) {
        const problem = `Line ${row.line}: ${tables.quoteCell(cell.text)} is not a number`;
        throw new InputError(problem, 'Write it like 1234.5, with no unit');
      }
      if (isMoney) {
        const currency = textOf('currency')?.toUpperCase() ?? noCurrency;
        const labels = { currency, payee: textOf('payee'), category: textOf('category') };
        person.transactions.push({ date, amount: read(cell), ...labels });
        continue;
      }
      const [key, value] = [JSON.stringify([name, date, metric]), Number(read(cell))];
      if (!seen.has(key)) person.daily.push({ date, metric, value });
      else if (seen.get(key) !== value) {
        const problem = `Line ${row.line} gives ${tables.quoteCell(name)} a second ${metric} for ${date}`;
        throw new InputError(problem, 'Keep one row for each person and day');
      }
      seen.set(key, value);
    }
  }
  return [...people.values()].sort((a, b) => (a.name < b.name ? -1 : 1));
}

/** A column such as "420 min" counts too, so that it is refused and not passed over as text. */
function holdsNumbers(cells: tables.Cell[]): boolean {
  const isNumber = ({ text }: tables.Cell): boolean =>
    tables.looksLikeNumber(text) || withExponent.test(text);
  return (
    cells.some(isNumber) ||
    (cells.length > 0 && cells.every(({ text }) => /^-?[\d.,]+\s*[^\d\s:/.,-]\D*$/.test(text)))
  );
}

function numberReader(
  cells: tables.Cell[],
  fallback: () => tables.DecimalMark | undefined,
): (cell: tables.Cell) => string {
  const read = tables.decimalReader(
    cells.filter(({ text }) => !withExponent.test(text)),
    fallback,
  );
  return (cell) => (withExponent.test(cell.text) ? String(Number(cell.text.replace(',', '.'))) : read(cell));
}

function findRecords(text: string): { names: string[]; rows: tables.TableRow[] } {
  const namesOf = (cells: string[]): string[] =>
    cells.map((cell) => tables.foldText(cell).replaceAll(' ', '_'));
  const isHeader = (cells: string[]): boolean =>
    ['person', 'date'].every((name) => namesOf(cells).includes(name));
  const table = tables.isPlainText(text) ? tables.findTable(tables.readRows(text), isHeader) : undefined;
  if (!table)
    throw new InputError('No header has the columns person and date', 'Give a CSV file that has both');
  const names = namesOf(table.header.cells);
  const twice = names.find((name, column) => name && names.indexOf(name) < column);
  if (twice) throw new InputError(`Two columns are named ${twice}`, 'Rename or remove one');

  const isRecord = (row: tables.TableRow): boolean =>
    tables.looksLikeDate(tables.cellAt(row, names.indexOf('date')).text) ||
    !(tables.isTotalRow(row) || /^(#|```)/.test(row.cells[0] ?? ''));
  const rows = table.rows.filter(isRecord);
  const last = rows.at(-1);
  if (!last) throw new InputError('There is no row below the header', 'Give a file with data');
  const width = names.findLastIndex(Boolean) + 1;
  if (last.cells.length < width && !text.endsWith('\n'))
    throw tables.cutOffError(`line ${last.line} is short`);
  const long = rows.find(({ cells }) => cells.slice(width).some(Boolean));
  if (long) {
    throw new InputError(
      `Line ${long.line} has more cells than the header`,
      'Quote values that hold the separator',
    );
  }
  return { names, rows };
}
