import type { FileContext } from '@shenas/sdk';
import {
  askDecimalMark,
  cellAt,
  decimalReader,
  givenDecimalMark,
  provenDecimalMark,
  quoteCell,
  splitNumber,
  type Cell,
  type DecimalMark,
} from '@shenas/sdk/tables';
import { isBlankAmount } from './cells.ts';
import type { Entry } from './entries.ts';
import { moneyColumns, type Layout } from './layout.ts';

export interface Source extends Pick<FileContext, 'options' | 'note'> {
  entries: Entry[];
  layout: Layout;
  currency: string;
}

export function cellsOf({ entries }: Source, column: number | undefined): Cell[] {
  return entries.map(({ row }) => cellAt(row, column));
}

export function readColumn(source: Source, column: number): string[] {
  const cells = cellsOf(source, column);
  const read = decimalReader(
    cells,
    (doubtful) => markFromContext(doubtful, source) ?? askDecimalMark(doubtful),
  );
  return cells.map((cell) => (isBlankAmount(cell.text) ? '0' : read(cell)));
}

/** For a column with nothing but values like 1,234: ask the other money columns, then the currency. */
function markFromContext(doubtful: Cell, source: Source): DecimalMark | undefined {
  const { layout, currency, note } = source;
  const columns = [...moneyColumns(layout), layout.balance].map((column) => cellsOf(source, column));
  const proven = columns.map(provenDecimalMark).find(Boolean) ?? givenDecimalMark(source.options);
  if (proven) return proven;
  const [written, other] = doubtful.text.includes(',') ? ([',', '.'] as const) : (['.', ','] as const);
  const decimals = new Intl.NumberFormat('en', { style: 'currency', currency }).resolvedOptions()
    .maximumFractionDigits;
  if (decimals === 3) return written;
  if (
    decimals !== 0 &&
    !columns.flat().some(({ text }) => /^[1-9]\d*$/.test(splitNumber(text)?.digits ?? ''))
  )
    return undefined;
  note(`Amounts such as ${quoteCell(doubtful.text)} were read as whole ${currency}, with a thousands mark.`);
  return other;
}

export function isNegative(amount: string): boolean {
  return amount.startsWith('-');
}
