import { InputError, type FileContext } from '@shenas/sdk';
import {
  cellAt,
  foldText,
  isDatedTotal,
  isTotalRow,
  looksLikeDate,
  looksLikeNumber,
  type Cell,
  type TableRow,
} from '@shenas/sdk/tables';
import { dateCell, isBlankAmount } from './cells.ts';
import { isRecord } from './headerless.ts';
import { layoutFromHeader, moneyColumns, type Layout } from './layout.ts';
import { assertAligned } from './row-shapes.ts';
import type { Statement } from './statement.ts';
import { balanceImpact, balanceLabel, headings, unbookedStatus } from './vocabulary.ts';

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
type Kind = keyof typeof leftOutKinds | 'entry' | 'undated' | 'continuation';

/** Sorts the rows below the header. Each becomes an entry, is named in a note, or stops the import. */
export function findEntries(
  statement: Statement,
  { note, skip }: Pick<FileContext, 'note' | 'skip'>,
): Entry[] {
  const { layout, rows } = statement;
  const entries: Entry[] = [];
  const leftOut: { kind: Kind; line: number }[] = [];
  const lastBalanced = rows.findLastIndex((row) => cellAt(row, layout.balance).text);
  let open: Entry | undefined;
  for (const [index, row] of rows.entries()) {
    let kind = classify(row, layout, [rows[index - 1], rows[index + 1]]);
    if (kind === 'entry' && isDatedTotal(row, entries, 2)) kind = 'summary';
    if (kind === 'entry' && index === rows.length - 1 && isBareBalance(row, entries, statement))
      kind = 'summary';
    // Statements made for paper write a day's date once, and its balance on its last row.
    if (kind === 'undated' && !(open && index <= lastBalanced)) kind = 'unbooked';
    const texts = layout.texts.map((column) => cellAt(row, column).text).filter(Boolean);
    if (kind === 'entry') {
      assertAligned(row, statement);
      open = { row, date: dateCell(row, layout), texts };
      entries.push(open);
    } else if (kind === 'undated' && open) {
      assertAligned(row, statement);
      open = { row, date: open.date, texts };
      entries.push(open);
      note('Rows with no date were given the date of the row above.');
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

function classify(row: TableRow, layout: Layout, neighbours: (TableRow | undefined)[]): Kind {
  const date = dateCell(row, layout).text;
  const amounts = moneyColumns(layout)
    .map((column) => cellAt(row, column).text)
    .filter((text) => !isBlankAmount(text));
  const texts = layout.texts.map((column) => foldText(cellAt(row, column).text)).filter(Boolean);
  if (isUnbooked(row, layout)) return 'unbooked';
  if (looksLikeDate(date)) {
    if (texts.length > 0 && texts.every((text) => balanceLabel.test(text))) return 'summary';
    // A check of the card fills neither debit nor credit, and has 0.00 as its amount.
    if (amounts.length > 0 || /^0([.,]0+)?$/.test(cellAt(row, layout.headings.indexOf('amount')).text))
      return 'entry';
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
  if (amounts.some(looksLikeNumber)) return date ? 'entry' : texts.length > 0 ? 'undated' : 'unbooked';
  if (layoutFromHeader(row.cells) || (amounts.length > 0 && isRecord(row))) {
    throw new InputError(
      `Line ${row.line} does not follow the columns above it`,
      'Save each table as a file of its own',
    );
  }
  return !date && texts.length > 0 && amounts.length === 0 ? 'continuation' : 'other';
}

/** With no header, the closing balance may be a last, shorter row that says nothing. */
function isBareBalance({ cells }: TableRow, above: Entry[], { header, layout }: Statement): boolean {
  if (header || above.length < 2 || layout.texts.some((column) => /\p{L}{3}/u.test(cells[column] ?? '')))
    return false;
  return above.every(({ row, texts }) => texts.length > 0 && row.cells.length > cells.length);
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
