import { InputError, type FileContext } from '@shenas/sdk';
import {
  cellAt,
  cutOffError,
  foldText,
  isTotalRow,
  looksLikeDate,
  looksLikeNumber,
  quoteCell,
  splitNumber,
  type Cell,
  type TableRow,
} from '@shenas/sdk/tables';
import { isRecord } from './headerless.ts';
import { layoutFromHeader, moneyColumns, type Layout } from './layout.ts';
import type { Statement } from './statement.ts';
import {
  balanceImpact,
  balanceLabel,
  creditWords,
  debitWords,
  headings,
  unbookedStatus,
} from './vocabulary.ts';

/** A row that is a booked transaction. */
export interface Entry {
  row: TableRow;
  date: Cell;
  texts: string[];
}

const leftOutKinds = {
  unbooked: 'pending, undated or cancelled',
  summary: 'totals or balances',
  other: 'remarks',
};
type Kind = keyof typeof leftOutKinds | 'entry' | 'continuation';

/** Sorts the rows below the header. Each becomes an entry, is named in a note, or stops the import. */
export function findEntries(
  statement: Statement,
  { note, skip }: Pick<FileContext, 'note' | 'skip'>,
): Entry[] {
  const { layout, rows } = statement;
  const entries: Entry[] = [];
  const leftOut: { kind: Kind; line: number }[] = [];
  let open: Entry | undefined;
  for (const [index, row] of rows.entries()) {
    const kind = classify(row, layout, [rows[index - 1], rows[index + 1]]);
    const texts = layout.texts.map((column) => cellAt(row, column).text).filter(Boolean);
    if (kind === 'entry') {
      assertAligned(row, statement);
      open = { row, date: dateCell(row, layout), texts };
      entries.push(open);
    } else if (kind === 'continuation' && open) {
      open.texts.push(...texts);
    } else {
      open = undefined;
      leftOut.push({ kind: kind === 'continuation' ? 'other' : kind, line: row.line });
    }
  }
  for (const [kind, what] of Object.entries(leftOutKinds)) {
    const lines = leftOut.filter((row) => row.kind === kind).map(({ line }) => line);
    const listed = `${lines.slice(0, 10).join(', ')}${lines.length > 10 ? ', …' : ''}`;
    if (lines.length === 0) continue;
    skip(what, lines.length);
    note(`Left out as ${what}: line ${listed}.`);
  }
  return entries;
}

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

/** Banks fill the unused one of two money columns with a dash. */
export function isBlankAmount(text: string): boolean {
  return /^[-–—]*$/.test(text);
}

function dateCell(row: TableRow, { dates }: Layout): Cell {
  return cellAt(
    row,
    dates.find((column) => !isBlankAmount(cellAt(row, column).text)),
  );
}

function classify(row: TableRow, layout: Layout, neighbours: (TableRow | undefined)[]): Kind {
  const date = dateCell(row, layout).text;
  const amounts = moneyColumns(layout)
    .map((column) => cellAt(row, column).text)
    .filter((text) => !isBlankAmount(text));
  const texts = layout.texts.map((column) => foldText(cellAt(row, column).text)).filter(Boolean);
  if (isUnbooked(row, layout)) return 'unbooked';
  if (looksLikeDate(date)) {
    if (texts.length > 0 && texts.every((text) => balanceLabel.test(text))) return 'summary';
    if (amounts.length > 0) return 'entry';
    const balance = cellAt(row, layout.balance).text;
    if (row.cells.some(isBalanceLabel) || (balance && texts.length === 0)) return 'summary';
    // A notice, such as of a new interest rate, leaves the balance as it was.
    if (balance && neighbours.some((other) => other && cellAt(other, layout.balance).text === balance))
      return 'other';
    throw new InputError(
      `Line ${row.line} has a date but no amount`,
      'Fill it in, remove the row, or export the file again',
    );
  }
  if (unbookedStatus.test(foldText(date))) return 'unbooked';
  // A damaged date goes on as an entry, so that reading it fails and names it.
  if (/^\d/.test(date) && amounts.length > 0) return 'entry';
  if (isTotalRow(row) || row.cells.some(isBalanceLabel)) return 'summary';
  if (amounts.some(looksLikeNumber)) return date ? 'entry' : 'unbooked';
  if (layoutFromHeader(row.cells) || (amounts.length > 0 && isRecord(row))) {
    throw new InputError(
      `Line ${row.line} does not follow the columns above it`,
      'Save each table as a file of its own',
    );
  }
  return !date && texts.length > 0 && amounts.length === 0 ? 'continuation' : 'other';
}

function isUnbooked(row: TableRow, layout: Layout): boolean {
  const under = (heading: string): string => foldText(cellAt(row, layout.headings.indexOf(heading)).text);
  // PayPal lists authorisations as completed, and card funding that has arrived as pending.
  const impact = under(balanceImpact);
  const status = foldText(cellAt(row, layout.status).text);
  if (impact === 'memo') return true;
  if (impact && status === 'pending') return false;
  return headings.declineReason.some(under) || unbookedStatus.test(status);
}

function isBalanceLabel(cell: string): boolean {
  return balanceLabel.test(foldText(cell));
}

function assertAligned({ line, cells }: TableRow, { width }: Statement): void {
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
