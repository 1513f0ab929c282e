import { InputError } from '@shenas/sdk';
import { addDecimals, decimalReader, negateDecimal, quoteCell } from '@shenas/sdk/tables';
import { find, findAll, textAt, type Element } from './elements.ts';

export const downloadAgain = 'Download the statement again';

/** An entry's or a balance's amount. The indicator is the real direction, on a reversal too. */
export function signedAmount(parent: Element): string {
  const amount = find(parent, 'Amt');
  if (!amount) throw new InputError(`Line ${parent.line}: <${parent.name}> has no amount`, downloadAgain);
  return withDirection(amount, textAt(parent, 'CdtDbtInd'));
}

/** A batch's part in the account's currency, if the bank states it. */
export function partAmount(part: Element, entry: Element): string | undefined {
  const currency = find(entry, 'Amt')?.attributes.Ccy;
  const amount = ['Amt', 'AmtDtls/TxAmt/Amt', 'AmtDtls/InstdAmt/Amt']
    .flatMap((path) => findAll(part, path))
    .find(({ attributes }) => attributes.Ccy === currency);
  return amount && withDirection(amount, textAt(part, 'CdtDbtInd') ?? textAt(entry, 'CdtDbtInd'));
}

/** The booked balances at the start and the end. The pages of a long statement meet at interim ones. */
export function balancesOf(statement: Element): Record<'opening' | 'closing', string | undefined> {
  const ofType = (code: string): Element[] =>
    findAll(statement, 'Bal').filter((balance) => textAt(balance, 'Tp/CdOrPrtry/Cd', 'Tp/Cd') === code);
  const [interim, last] = [ofType('ITBD'), ofType('CLBD').at(-1)];
  const opening =
    ofType('OPBD')[0] ?? ofType('PRCD')[0] ?? (last || interim[1] ? interim.shift() : undefined);
  const closing = last ?? interim.at(-1);
  return { opening: opening && signedAmount(opening), closing: closing && signedAmount(closing) };
}

/** What to tell the person when the booked amounts do not lead from the opening to the closing balance. */
export function balanceDoubt(statement: Element, amounts: string[]): string | undefined {
  const { opening, closing } = balancesOf(statement);
  if (opening === undefined || closing === undefined) return undefined;
  const reached = amounts.reduce(addDecimals, opening);
  if (reached === closing) return undefined;
  return `The statement on line ${statement.line} closes with a balance of ${closing}, but its entries lead to ${reached}; some may be missing.`;
}

/** The format has neither a sign nor a thousands mark, so 1.234 is never in doubt. */
function withDirection({ line, text: written }: Element, direction: string | undefined): string {
  // Two slips that have only one meaning: a comma before the cents, and a minus that repeats DBIT.
  const text = (direction === 'DBIT' ? written.replace(/^-/, '') : written).replace(/,(?=\d\d?$)/, '.');
  if (!/^\+?(\d+\.?\d*|\.\d+)$/.test(text)) {
    throw new InputError(
      `Line ${line}: ${quoteCell(written)} is not a CAMT amount`,
      'Write it like 1234.56, with no sign',
    );
  }
  if (direction !== 'CRDT' && direction !== 'DBIT') {
    throw new InputError(`Line ${line}: an amount is marked neither CRDT nor DBIT`, downloadAgain);
  }
  const amount = decimalReader([], () => '.')({ line, text });
  return direction === 'DBIT' ? negateDecimal(amount) : amount;
}
