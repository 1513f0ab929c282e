/** What the shape of a row shows: a cut, a stray separator, an open quotation. */
import { InputError } from '@shenas/sdk';
import {
  cellAt,
  cutOffError,
  foldText,
  looksLikeDate,
  quoteCell,
  splitNumber,
  type TableRow,
} from '@shenas/sdk/tables';
import { dateCell } from './cells.ts';
import { moneyColumns } from './layout.ts';
import type { Statement } from './statement.ts';
import { creditWords, debitWords } from './vocabulary.ts';

/** For a file with no final line end, where only the shape of the last row can show a cut. */
export function assertLastRowWhole({ layout, rows, width }: Statement): void {
  const last = rows.at(-1);
  if (!last) return;
  const earlier = rows.slice(0, -1).filter((row) => looksLikeDate(dateCell(row, layout).text));
  const first = last.cells[0] ?? '';
  const startsLikeData =
    looksLikeDate(dateCell(last, layout).text) ||
    /^\d[^\p{L}]*\p{L}{0,3}[^\p{L}]*$/u.test(first) ||
    (first !== '' && earlier.some(({ cells }) => cells[0]?.startsWith(first)));
  if (!startsLikeData) return;
  const narrowest = earlier.reduce((least, { cells }) => Math.min(least, cells.length), width);
  if (last.cells.length < narrowest) {
    throw cutOffError(`line ${last.line} has ${last.cells.length} of ${narrowest} cells`);
  }
  const column = last.cells.length - 1;
  if (!moneyColumns(layout).includes(column)) return;
  const { text } = cellAt(last, column);
  const others = earlier
    .flatMap((row) => moneyColumns(layout).map((at) => cellAt(row, at).text))
    .filter(Boolean);
  const hasCents = (cell: string): boolean => /[.,]\d\d$/.test(splitNumber(cell)?.digits ?? '');
  if (text && others.length > 0 && others.every(hasCents) && !hasCents(text)) {
    throw new InputError(
      `The file looks cut off: it ends on line ${last.line} with ${quoteCell(text)}, and every other amount has two decimals`,
      'Export it again, or end it with a line break if the amount is right',
    );
  }
}

export function assertAligned({ line, cells }: TableRow, { width }: Statement): void {
  const isDirection = (cell: string): boolean =>
    creditWords.has(foldText(cell)) || debitWords.has(foldText(cell));
  if (cells.slice(width).some((cell) => cell && !isDirection(cell))) {
    throw new InputError(
      `Line ${line} has ${cells.length} cells where ${width} are expected`,
      'Put quotation marks around any value that contains the separator',
    );
  }
  const swallowsRow = (cell: string): boolean =>
    cell
      .split('\n')
      .slice(1)
      .some((part) => isRecordStart(part.split(/[,;\t|]/)));
  if (cells.some(swallowsRow)) {
    throw new InputError(
      `A quotation that ends on line ${line} takes in other rows`,
      'Close or remove its opening quotation mark',
    );
  }
}

function isRecordStart(cells: string[]): boolean {
  return cells.length > 1 && looksLikeDate(cells[0] ?? '');
}
