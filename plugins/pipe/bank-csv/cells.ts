import { cellAt, type Cell, type TableRow } from '@shenas/sdk/tables';
import type { Layout } from './layout.ts';

/** Banks fill the unused one of two money columns with a dash. */
export function isBlankAmount(text: string): boolean {
  return /^[-–—]*$/.test(text);
}

export function dateCell(row: TableRow, { dates }: Layout): Cell {
  return cellAt(
    row,
    dates.find((column) => !isBlankAmount(cellAt(row, column).text)),
  );
}
