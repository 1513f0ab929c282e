/** People put several tables on a sheet. Read as one, the second's numbers would take the first's names or dates. */
import { cellAt, foldText, type TableRow } from '@shenas/sdk/tables';
import { findHeader, isHeadingRow, namedDateColumns } from './layout.ts';

export function splitIntoTables(rows: TableRow[]): TableRow[][] {
  return splitDown(rows).flatMap(splitAcross);
}

/** A new table starts at a row that names the date and heads its columns otherwise. */
function splitDown(rows: TableRow[]): TableRow[][] {
  const tables: TableRow[][] = [[]];
  const first = findHeader(rows);
  let header: TableRow | undefined;
  for (const row of rows) {
    const startsTable =
      header && namesDate(row) && row.cells.some((cell, column) => cell && cell !== header?.cells[column]);
    if (startsTable) tables.push([]);
    if (startsTable || row === first) header = row;
    tables.at(-1)?.push(row);
  }
  return tables;
}

function namesDate(row: TableRow): boolean {
  return isHeadingRow(row) && namedDateColumns(row).length > 0;
}

/** Tables side by side repeat the heading of the date, each time in front of other columns. */
function splitAcross(rows: TableRow[]): TableRow[][] {
  const header = findHeader(rows);
  if (!header) return [rows];
  const named = namedDateColumns(header);
  const heading = (column = -1): string => foldText(cellAt(header, column).text);
  const starts = named.filter((column) => heading(column) === heading(named[0]));
  const isApart = starts.every((column) => heading(column + 1) && !starts.includes(column + 1));
  if (starts.length < 2 || starts.length > 50 || !isApart) return [rows];
  return starts.map((start, index) =>
    rows
      .map((row) => ({ ...row, cells: row.cells.slice(index === 0 ? 0 : start, starts[index + 1]) }))
      .filter(({ cells }) => cells.some(Boolean)),
  );
}
