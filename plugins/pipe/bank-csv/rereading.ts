/**
 * A row's key is made of what was read from it, so a layout that is read better than before gives stored rows new
 * keys. Rows of such layouts carry their cells, by which transactions.sql knows the earlier reading and drops it.
 * A change that moves any row's text, sign or account adds its layout here and to test/pipes/released-statements.json.
 */
import type { ImportOptions } from '@shenas/sdk';
import { hasCurrencyColumns } from './currency-columns.ts';
import type { Entry } from './entries.ts';
import { layoutFromHeader, moneyColumns } from './layout.ts';
import type { Statement } from './statement.ts';

const laterTextHeadings = ['avisierungstext', 'selitys'];
const laterAmountHeadings = ['objem', 'tutar'];
const laterSignWord = /^(k|pagamento recebido)$/i;

/** For each entry, whatever an earlier release may have taken for its text or account; nothing if it read the same. */
export function cellsToKeep(statement: Statement, entries: Entry[], options: ImportOptions): string[][] {
  const { layout } = statement;
  const wasByValues = wasReadByValues(statement);
  const differs =
    wasByValues ||
    layout.isSpending ||
    options.spending === 'positive' ||
    layout.headings.some((heading) => laterTextHeadings.includes(heading)) ||
    entries.some(({ row }) => row.cells.some((cell) => laterSignWord.test(cell)));
  if (!differs) return [];
  const known = [...layout.dates, ...moneyColumns(layout), layout.balance, wasByValues ? -1 : layout.account];
  return entries.map(({ row, texts }) => [
    ...texts,
    ...row.cells.filter((cell, column) => cell && !known.includes(column)),
  ]);
}

/** The order in which cells are struck out of an earlier text, since one may be part of another. */
export function longestFirst(cells: string[]): string[] {
  return [...new Set(cells)].sort().sort((a, b) => b.length - a.length);
}

/** Whether a header that is understood now was once passed over. */
function wasReadByValues({ layout: { headings }, header }: Statement): boolean {
  if (!header || headings.length === 0) return false;
  return (
    headings.some((heading) => laterAmountHeadings.includes(heading)) ||
    !layoutFromHeader(header.cells) ||
    hasCurrencyColumns(header.cells)
  );
}
