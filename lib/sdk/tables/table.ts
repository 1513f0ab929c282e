import type { TableRow } from './delimited.ts';
import { foldText } from './text.ts';

export interface Table {
  /** What stands above the header: a title, an account number, a period. */
  titles: TableRow[];
  header: TableRow;
  /** Everything below the header but its repetitions. Totals are among them: see `isTotalRow`. */
  rows: TableRow[];
}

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

/** Ask only about rows that lack what a record must have, such as a date: "Total" also sells petrol. */
export function isTotalRow({ cells }: TableRow): boolean {
  return cells.some((cell) => totalLabel.test(foldText(cell)));
}
