import { roughValue } from './decimals.ts';
import type { TableRow } from './delimited.ts';
import { foldText } from './text.ts';

export interface Table {
  /** What stands above the header: a title, an account number, a period. */
  titles: TableRow[];
  header: TableRow;
  /** Everything below the header but its repetitions. Totals are among them: see `isTotalRow`. */
  rows: TableRow[];
}

const mostSummed = 5_000;
const totalLabel =
  /^((grand|sub) ?)?(totals?|totale|totaal|totalt|totaux|totales|sum|summe|summa|suma|somme|gesamt\w*|razem|yhteensa|celkem|i alt)\b/;

/** Splits rows at the first one that `isHeader` accepts. */
export function findTable(rows: TableRow[], isHeader: (cells: string[]) => boolean): Table | undefined {
  const position = rows.findIndex(({ cells }) => isHeader(cells));
  const header = rows[position];
  if (!header) return undefined;
  const repeatsHeader = ({ cells }: TableRow): boolean =>
    header.cells.every((heading, column) => heading === (cells[column] ?? ''));
  return {
    titles: rows.slice(0, position),
    header,
    rows: rows.slice(position + 1).filter((row) => !repeatsHeader(row)),
  };
}

/** Such as `,,km,min` right below the header, or a remark below the table. */
export function hasNoDigits({ cells }: TableRow): boolean {
  return !cells.some((cell) => /\d/.test(cell));
}

/** A cell that says "Total" or "Monthly total" and nothing else. */
export function isTotalLabel(cell: string): boolean {
  if (cell.length > 24 || /\d/.test(cell)) return false;
  const words = foldText(cell).replace(/^(dai|week|month|year)ly /, '');
  return totalLabel.exec(words)?.[0] === words;
}

/** A row with a date is a total only if it says so, and holds the sum of at least `least` of the rows just above. */
export function isDatedTotal({ cells }: TableRow, above: { row: TableRow }[], least: number): boolean {
  if (!cells.some(isTotalLabel)) return false;
  return cells.some((cell, column) => {
    let rest = roughValue(cell);
    if (rest === 0) return false;
    for (let count = 1; count <= Math.min(above.length, mostSummed); count++) {
      const summed = above.at(-count)?.row.cells ?? [];
      if (summed.some(isTotalLabel)) return false;
      rest -= roughValue(summed[column]);
      if (count >= least && Math.abs(rest) < 0.001) return true;
    }
    return false;
  });
}

/** Ask only about rows that lack what a record must have, such as a date: "Total" also sells petrol. */
export function isTotalRow({ cells }: TableRow): boolean {
  return cells.some((cell) => totalLabel.test(foldText(cell)));
}
