import { InputError, type ImportOptions } from '@shenas/sdk';
import {
  cellAt,
  chosenColumn,
  columnChoices,
  previewOf,
  quoteCell,
  roughValue,
  type TableRow,
} from '@shenas/sdk/tables';
import type { Layout } from './layout.ts';

export type Chosen = Pick<ImportOptions, 'amountColumn' | 'dateColumn'>;

/** The columns that the person named. `headings` has a cell, perhaps empty, for every column. */
export function chosenColumns(options: Chosen, headings: string[]): Partial<Pick<Layout, 'money' | 'dates'>> {
  const find = (choice: string, flag: string): number => {
    const column = chosenColumn(choice, headings);
    if (column !== undefined) return column;
    throw new InputError(
      `The statement has no column ${quoteCell(choice)}`,
      `Give ${flag} a heading, or a number from 1`,
    );
  };
  return {
    ...(options.amountColumn && { money: { amount: find(options.amountColumn, '--amount-column') } }),
    ...(options.dateColumn && { dates: [find(options.dateColumn, '--date-column')] }),
  };
}

/** "Amount (USD)" beside "Amount (EUR)": the headings are equally good, and the values differ. */
export function rivalAmounts({ money, headings }: Layout, rows: TableRow[]): number[] {
  if (!('amount' in money)) return [];
  const differs = (column: number): boolean =>
    rows.some((row) => roughValue(cellAt(row, column).text) !== roughValue(cellAt(row, money.amount).text));
  const isFilled = (column: number): boolean =>
    rows.every((row) => cellAt(row, column).text || !cellAt(row, money.amount).text);
  return [...headings.keys()].filter(
    (column) => headings[column] === headings[money.amount] && differs(column) && isFilled(column),
  );
}

export function amountQuestion(
  columns: number[],
  header: TableRow | undefined,
  rows: TableRow[],
): InputError {
  const numbers = columns.slice(0, 10).map((column) => column + 1);
  return new InputError(
    `Nothing shows whether column ${numbers.join(' or ')} holds the amounts`,
    'Pass --amount-column with its heading or its number',
    'amountColumn',
    {
      text: 'Which column has what the account paid or received?',
      choices: columnChoices(columns, header?.cells ?? [], rows),
      preview: previewOf(header ? [header, ...rows] : rows),
    },
  );
}
