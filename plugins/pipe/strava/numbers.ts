import { InputError } from '@shenas/sdk';
import { cellAt, decimalReader, provenDecimalMark, quoteCell, type TableRow } from '@shenas/sdk/tables';

export type ReadNumber = (row: TableRow) => number | null;

export const asWritten = 'Import activities.csv as Strava wrote it';

const groupedByPoints = /^\d{1,3}(\.\d{3})*$/;
const plainNumber = /^\d+(\.\d+)?(e[+-]?\d\d?)?$/i;

/** `isWhole` is for a column in which, with no other proof, a mark before three digits can only part thousands. */
export function numberReader(
  rows: TableRow[],
  column: number | undefined,
  { isWhole = false } = {},
): ReadNumber {
  const cells = rows.map((row) => cellAt(row, column)).filter(({ text }) => text);
  // Seconds and metres are written with a point in every language, unless a spreadsheet saved them again.
  const isGrouped = cells.every(({ text }) => groupedByPoints.test(text));
  const mark = provenDecimalMark(cells) ?? (isWhole && isGrouped ? ',' : '.');
  const readDecimal = decimalReader(cells, () => mark);
  return (row) => {
    const cell = cellAt(row, column);
    if (!cell.text) return null;
    const isPlain = mark === '.' && plainNumber.test(cell.text);
    const value = Number(
      isPlain ? cell.text : readDecimal({ ...cell, text: cell.text.replace(/([.,]\d{8})\d+$/, '$1') }),
    );
    if (value >= 0 && value < 1e9) return value;
    throw new InputError(`Line ${cell.line}: ${quoteCell(cell.text)} is no time or distance`, asWritten);
  };
}
