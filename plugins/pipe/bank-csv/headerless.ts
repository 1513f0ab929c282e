import { InputError } from '@shenas/sdk';
import {
  cellAt,
  currencyCode,
  looksLikeDate,
  roughValue,
  splitNumber,
  type TableRow,
} from '@shenas/sdk/tables';
import type { Layout } from './layout.ts';

interface Column {
  index: number;
  /** One for each record, empty where the record has none. */
  cells: string[];
  filled: string[];
}

/** Every three columns of numbers are tried against each other. */
const mostCompared = 16;
const maskedCard = /^'?\d{4,6}[*xX]{6,8}\d{4}'?$/;

export function isRecord({ cells }: TableRow): boolean {
  return cells.length >= 3 && cells.some(looksLikeDate) && cells.some(isAmount);
}

/** With no known headings, only dates, text and signed money or a running balance mark a statement. */
export function looksLikeStatement(rows: TableRow[]): boolean {
  const records = rows.filter(isRecord);
  const above = rows[rows.findIndex(isRecord) - 1];
  if (records.length === 0 || records.length * 2 < rows.length - 8) return false;
  const { texts, numbers, currency } = classify(records);
  if (texts.length === 0 || numbers.length > 5) return false;
  if (records.every(({ cells }) => cells.some((cell) => maskedCard.test(cell)))) return true;
  // Yen and forints have no cents, but nothing else has money in, money out and a balance.
  if (records.length > 2 && 'debit' in (findByBalance(numbers)?.money ?? {})) return true;
  if (currency || numbers.some(({ filled }) => filled.some((cell) => splitNumber(cell)?.currency)))
    return true;
  const hasOtherHeader = (above?.cells.filter(Boolean).length ?? 0) >= 3;
  const hasCents = numbers.filter(({ filled }) => filled.some((cell) => /[.,]\d\d\D*$/.test(cell)));
  if (hasCents.length === 0 || numbers.some(({ filled }) => filled.some((cell) => /[.,]\d{4}/.test(cell))))
    return false;
  if (findByBalance(numbers)) return true;
  // Whatever its language, a header over nothing else than text and mostly negative cents is a bank's.
  const isSpending = ({ filled }: Column): boolean =>
    filled.filter((cell) => roughValue(cell) < 0).length * 2 >= filled.length;
  if (numbers.length === 1 && hasCents.some(isSpending)) return true;
  return (
    !hasOtherHeader &&
    (hasCents.some(({ filled }) => filled.some(isSigned)) || pairs(hasCents).some(alternate))
  );
}

/** `ask` words the question for when several columns could be the amount. */
export function layoutFromValues(
  records: TableRow[],
  chosen: Partial<Layout>,
  ask: (columns: number[]) => InputError,
): Layout {
  const { dates, texts, numbers, currency, account } = classify(records);
  const found = chosen.money ? { money: chosen.money } : (findByBalance(numbers) ?? findByShape(numbers));
  if (!found && dates[0] && numbers.length > 0) throw ask(numbers.map(({ index }) => index));
  if (!found || !dates[0]) {
    throw new InputError(
      'The file has no known header, and its values do not show which columns are the date and the amount',
      'Put a header above the rows that names the columns, such as Date,Description,Amount,Balance',
    );
  }
  return {
    ...found,
    dates: chosen.dates ?? [dates[0].index],
    texts: texts.map(({ index }) => index),
    annotations: [],
    headings: [],
    currency: currency?.index,
    account: account?.index,
  };
}

/** The column by which a running balance moves. */
export function amountByBalance(records: TableRow[]): number | undefined {
  const money = findByBalance(classify(records).numbers)?.money;
  return money && 'amount' in money ? money.amount : undefined;
}

/** The columns that hold words, for a header that names no description. */
export function textColumns(rows: TableRow[]): number[] {
  return classify(rows.filter(isRecord)).texts.map(({ index }) => index);
}

function classify(
  records: TableRow[],
): Record<'dates' | 'texts' | 'numbers', Column[]> & Record<'currency' | 'account', Column | undefined> {
  const width = records.reduce((widest, { cells }) => Math.max(widest, cells.length), 0);
  const columns = Array.from({ length: width }, (_, index) => {
    const cells = records.map((row) => cellAt(row, index).text);
    return { index, cells, filled: cells.filter(Boolean) };
  }).filter(({ filled }) => filled.length > 0);
  const mostly = (test: (cell: string) => unknown): Column[] =>
    columns.filter(({ filled }) => filled.filter(test).length * 2 > filled.length);
  const dates = mostly(looksLikeDate).filter(({ filled }) => filled.length * 2 > records.length);
  const [currency] = mostly((cell) => cell === cell.toUpperCase() && currencyCode(cell));
  const account = mostly((cell) => /^([A-Z]{2}\d\d[A-Z\d ]{10,}|\d{7,})$/.test(cell)).find(
    (column) => column.index === 0 && !dates.includes(column) && new Set(column.cells).size === 1,
  );
  const numbers = mostly(isAmount).filter((column) => column !== account);
  const texts = mostly((cell) => /\p{L}.*\p{L}.*\p{L}/su.test(cell)).filter(
    (column) => ![...dates, ...numbers, currency, account].includes(column),
  );
  return { dates, texts, numbers, currency, account };
}

/** A balance is the column that moves, from row to row, by another column's values. */
function findByBalance(numbers: Column[]): Pick<Layout, 'money' | 'balance'> | undefined {
  if (numbers.length > mostCompared) return undefined;
  for (const balance of numbers) {
    const others = numbers.filter((column) => column !== balance);
    const amount = others.find(
      ({ cells }) => cells.every(Boolean) && explains(balance, cells.map(roughValue)),
    );
    if (amount) return { money: { amount: amount.index }, balance: balance.index };
    for (const [debit, credit] of pairs(others).filter(alternate)) {
      const net = credit.cells.map(
        (cell, row) => Math.abs(roughValue(cell)) - Math.abs(roughValue(debit.cells[row])),
      );
      if (explains(balance, net))
        return { money: { debit: debit.index, credit: credit.index }, balance: balance.index };
    }
  }
  return undefined;
}

function findByShape(numbers: Column[]): Pick<Layout, 'money'> | undefined {
  const [first, second, ...more] = numbers.filter(({ filled }) => filled.some((cell) => /\D/.test(cell)));
  if (!first || more.length > 0) return undefined;
  if (!second) return { money: { amount: first.index } };
  return alternate([first, second]) ? { money: { debit: first.index, credit: second.index } } : undefined;
}

function explains(balance: Column, amounts: number[]): boolean {
  const levels = balance.cells.map(roughValue);
  const steps = levels.slice(1).map((level, row) => level - (levels[row] ?? 0));
  const follows = (changes: number[]): boolean =>
    steps.filter((step, row) => step !== 0 && Math.abs(step - (changes[row] ?? 0)) < 0.001).length >
    steps.length * 0.7;
  const newestFirst = amounts.map((amount) => -amount);
  return follows(amounts.slice(1)) || follows(newestFirst);
}

function pairs(columns: Column[]): [Column, Column][] {
  return columns.flatMap((a) => columns.filter((b) => b !== a).map((b): [Column, Column] => [a, b]));
}

function alternate([a, b]: [Column, Column]): boolean {
  return a.cells.every((cell, row) => (roughValue(cell) === 0) !== (roughValue(b.cells[row]) === 0));
}

function isAmount(cell: string): boolean {
  return splitNumber(cell) !== undefined && !looksLikeDate(cell);
}

function isSigned(cell: string): boolean {
  return Boolean(splitNumber(cell)?.sign);
}
