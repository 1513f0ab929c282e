import { cellAt, currencyCode, findTable, type TableRow } from '@shenas/sdk/tables';
import { layoutFromHeader } from './layout.ts';

/** Some banks give each currency a column, headed `CAD$` or `USD$`. This adds an amount and a currency to each row. */
export function withCurrencyColumnsJoined(rows: TableRow[]): TableRow[] {
  const table = findTable(rows.slice(0, 50), hasCurrencyColumns);
  if (!table || layoutFromHeader(table.header.cells)) return rows;
  const headings = table.header.cells;
  const header = { ...table.header, cells: [...headings, 'Amount', 'Currency'] };
  const columns = [...headings.keys()].filter((column) => codeOf(headings[column]));
  const filledIn = (row: TableRow): number[] => columns.filter((column) => cellAt(row, column).text);
  const below = rows.slice(table.titles.length + 1);
  const fits = (row: TableRow): boolean =>
    filledIn(row).length <= 1 && !row.cells.slice(headings.length).some(Boolean);
  if (!layoutFromHeader(header.cells)?.texts.length || !below.every(fits)) return rows;
  const joined = below.map((row) => {
    const [column] = filledIn(row);
    const cells = headings.map((_, each) => cellAt(row, each).text);
    return { ...row, cells: [...cells, cellAt(row, column).text, codeOf(headings[column ?? -1]) ?? ''] };
  });
  return [...table.titles, header, ...joined];
}

export function hasCurrencyColumns(headings: string[]): boolean {
  return headings.filter(codeOf).length >= 2;
}

function codeOf(heading = ''): string | undefined {
  return /^[A-Z]{3} ?\$?$/.test(heading) ? currencyCode(heading.slice(0, 3)) : undefined;
}
