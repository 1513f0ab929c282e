import { addDecimals, negateDecimal } from '@shenas/sdk/tables';
import { bestByBalance } from './balance.ts';
import { moneyColumns } from './layout.ts';
import { cellsOf, isNegative, readColumn, type Source } from './money.ts';
import { applyDirections } from './signs.ts';
import { feeOnTopHeadings, headings } from './vocabulary.ts';

/** One exact amount for each entry, with spending negative. */
export function readAmounts(source: Source): string[] {
  return withFees(signedAmounts(source), source);
}

/** Some banks charge a fee on top of the amount, and others show the part of it that was a fee. */
function withFees(amounts: string[], source: Source): string[] {
  const { entries, layout, note } = source;
  const isNet = moneyColumns(layout).some((column) => headings.net.includes(layout.headings[column] ?? ''));
  const count = cellsOf(source, layout.fee).filter(({ text }) => /[1-9]/.test(text)).length;
  if (layout.fee === undefined || isNet || count === 0) return amounts;
  const fees = usualSignPositive(readColumn(source, layout.fee));
  const charged = amounts.map((amount, row) => addDecimals(amount, negateDecimal(fees[row] ?? '0')));
  const isOnTop = layout.headings.some((heading) => feeOnTopHeadings.includes(heading));
  const chosen = isOnTop ? charged : bestByBalance([amounts, charged], entries, layout);
  if (chosen === charged) note(`Rows whose fee was taken off the amount: ${count}.`);
  if (!chosen) note(`Rows with a fee in a column of its own, which was not added to the amount: ${count}.`);
  return chosen ?? amounts;
}

function signedAmounts(source: Source): string[] {
  const { money } = source.layout;
  if ('amount' in money) return applyDirections(readColumn(source, money.amount), money.amount, source);
  const debits = usualSignPositive(readColumn(source, money.debit));
  const credits = usualSignPositive(readColumn(source, money.credit));
  const net = (spent: string[]): string[] =>
    spent.map((debit, row) => addDecimals(credits[row] ?? '0', negateDecimal(debit)));
  const reversals = debits.filter(isNegative).length;
  if (reversals === 0 || reversals * 2 < debits.filter((debit) => debit !== '0').length) return net(debits);
  const proven = bestByBalance([net(debits), net(debits.map(negateDecimal))], source.entries, source.layout);
  if (!proven) source.note('Half of the debits have a minus sign; those were read as money coming back.');
  return proven ?? net(debits);
}

/** Banks write a column of debits or credits with either sign; the rare other sign is a reversal. */
function usualSignPositive(amounts: string[]): string[] {
  const negatives = amounts.filter(isNegative).length;
  return negatives * 2 > amounts.filter((amount) => amount !== '0').length
    ? amounts.map(negateDecimal)
    : amounts;
}
