import { InputError, type Question } from '../input-error.ts';
import { splitDate, type DateParts } from './date-parts.ts';
import type { Cell } from './delimited.ts';
import { previewOfCells } from './questions.ts';
import { quoteCell } from './text.ts';

export type DateOrder = 'dmy' | 'mdy';

export interface DateOptions {
  dateOrder?: DateOrder | undefined;
  note?: (message: string) => void;
}

type OpenDate = Cell & DateParts;

const orderNames = { dmy: 'day first', mdy: 'month first' };
const yearMs = 365 * 86_400_000;

export function looksLikeDate(text: string): boolean {
  return splitDate(text) !== undefined;
}

/** `YYYY-MM-DD`, or undefined for a day that the calendar lacks. */
export function calendarDate(year: number, month: number, day: number): string | undefined {
  const date = new Date(Date.UTC(year, month - 1, day));
  const exists = year >= 1900 && year < 2200 && date.getUTCMonth() === month - 1 && date.getUTCDate() === day;
  return exists ? date.toISOString().slice(0, 10) : undefined;
}

/** Settles the order of day and month once, from all of a file's date cells, and reads each as `YYYY-MM-DD`. */
export function dateReader(cells: Cell[], options: DateOptions = {}): (cell: Cell) => string {
  const open = cells.flatMap((cell) => {
    const parts = splitDate(cell.text);
    return parts?.open ? [{ ...cell, ...parts }] : [];
  });
  const order = decideOrder(open, options);
  if (!options.dateOrder) refuseShortYearFirst(open, order);
  return ({ line, text }) => {
    const parts = splitDate(text);
    const date = parts && assemble(parts, order);
    if (date) return date;
    const lacksPart = !parts && ['-2001', '.2001', '/2001'].some((year) => looksLikeDate(text + year));
    throw new InputError(
      `Line ${line}: ${quoteCell(text)} is not a date${lacksPart ? ', since it lacks a year or a day' : ''}`,
      'Write it like 2025-04-30',
    );
  };
}

function assemble({ year, first, second, open }: DateParts, order: DateOrder): string | undefined {
  return open && order === 'mdy' ? calendarDate(year, first, second) : calendarDate(year, second, first);
}

function decideOrder(dates: OpenDate[], { dateOrder, note }: DateOptions): DateOrder {
  const dayFirst = dates.find(({ first, second }) => first > 12 && second <= 12);
  const monthFirst = dates.find(({ first, second }) => second > 12 && first <= 12);
  if (dayFirst && monthFirst) {
    throw new InputError(
      `${describe(dayFirst)} has the day first, but ${describe(monthFirst)} has the month first`,
      'Write all dates in one order, or export the file again',
    );
  }
  const proof = dayFirst ?? monthFirst;
  if (proof) {
    const order = dayFirst ? 'dmy' : 'mdy';
    // One option covers a whole folder, whose files may come from several countries.
    if (dateOrder && dateOrder !== order) {
      note?.(`Dates were read ${orderNames[order]} despite --date-order, because of ${describe(proof)}.`);
    }
    return order;
  }
  if (dateOrder) return dateOrder;
  const doubtful = dates.find(({ first, second }) => first !== second && first <= 12);
  if (!doubtful) return 'dmy';
  if (dates.every(({ dotted }) => dotted)) {
    note?.('Dates with dots were read day first; --date-order mdy changes that.');
    return 'dmy';
  }
  throw new InputError(
    `No date shows whether the day or the month comes first, as in ${describe(doubtful)}`,
    'Pass --date-order dmy or --date-order mdy',
    'dateOrder',
    orderQuestion(doubtful, dates),
  );
}

function orderQuestion(example: OpenDate, dates: OpenDate[]): Question {
  const format = new Intl.DateTimeFormat('en-GB', { dateStyle: 'long', timeZone: 'UTC' });
  const choices = (['dmy', 'mdy'] as const).flatMap((value) => {
    const date = assemble(example, value);
    const name = value === 'dmy' ? 'Day first' : 'Month first';
    return date ? [{ value, label: `${name}: ${format.format(new Date(date))}` }] : [];
  });
  return { text: `Which day is ${quoteCell(example.text)}?`, choices, preview: previewOfCells(dates) };
}

/** 25-04-14 and 25-04-16 are two days apart, far likelier than two years. */
function refuseShortYearFirst(dates: OpenDate[], order: DateOrder): void {
  const [example] = dates;
  if (!example || !dates.every(({ shortYear }) => shortYear)) return;
  const asRead = spanMs(dates.map((date) => assemble(date, order)));
  const yearFirst = spanMs(
    dates.map(({ year, first, second }) => calendarDate(2000 + first, second, year % 100)),
  );
  if (asRead >= yearMs && yearFirst * 4 < asRead) {
    throw new InputError(
      `Dates such as ${describe(example)} may start with the year`,
      'If they do, export with four-digit years; if not, pass --date-order dmy or --date-order mdy',
      'dateOrder',
      orderQuestion(example, dates),
    );
  }
}

/** NaN, which fails every comparison, when one of the dates does not exist. */
function spanMs(dates: (string | undefined)[]): number {
  const times = dates.map((date) => Date.parse(date ?? ''));
  return times.reduce((a, b) => Math.max(a, b)) - times.reduce((a, b) => Math.min(a, b));
}

function describe({ line, text }: Cell): string {
  return `${quoteCell(text)} on line ${line}`;
}
