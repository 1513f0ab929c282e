import { InputError } from '@shenas/sdk';
import {
  addDecimals,
  cellAt,
  decimalReader,
  foldText,
  negateDecimal,
  provenDecimalMark,
  quoteCell,
  splitNumber,
  type Cell,
  type DecimalMark,
} from '@shenas/sdk/tables';
import { bestByBalance } from './balance.ts';
import { isBlankAmount, type Entry } from './entries.ts';
import { moneyColumns, type Layout } from './layout.ts';
import {
  cardRepayment,
  creditWords,
  debitWords,
  feeOnTopHeadings,
  headings,
  positiveChargeHeadings,
} from './vocabulary.ts';

interface Source {
  entries: Entry[];
  layout: Layout;
  currency: string;
  note: (message: string) => void;
}

type Direction = 'in' | 'out' | undefined;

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

function cellsOf({ entries }: Source, column: number | undefined): Cell[] {
  return entries.map(({ row }) => cellAt(row, column));
}

function readColumn(source: Source, column: number): string[] {
  const cells = cellsOf(source, column);
  const read = decimalReader(cells, (doubtful) => markFromContext(doubtful, source));
  return cells.map((cell) => (isBlankAmount(cell.text) ? '0' : read(cell)));
}

/** For a column with nothing but values like 1,234: ask the other money columns, then the currency. */
function markFromContext(doubtful: Cell, source: Source): DecimalMark | undefined {
  const { layout, currency, note } = source;
  const columns = [...moneyColumns(layout), layout.balance].map((column) => cellsOf(source, column));
  const proven = columns.map(provenDecimalMark).find(Boolean);
  if (proven) return proven;
  const [written, other] = doubtful.text.includes(',') ? ([',', '.'] as const) : (['.', ','] as const);
  const decimals = new Intl.NumberFormat('en', { style: 'currency', currency }).resolvedOptions()
    .maximumFractionDigits;
  if (decimals === 3) return written;
  if (
    decimals !== 0 &&
    !columns.flat().some(({ text }) => /^[1-9]\d*$/.test(splitNumber(text)?.digits ?? ''))
  )
    return undefined;
  note(`Amounts such as ${quoteCell(doubtful.text)} were read as whole ${currency}, with a thousands mark.`);
  return other;
}

/** Banks write a column of debits or credits with either sign; the rare other sign is a reversal. */
function usualSignPositive(amounts: string[]): string[] {
  const negatives = amounts.filter(isNegative).length;
  return negatives * 2 > amounts.filter((amount) => amount !== '0').length
    ? amounts.map(negateDecimal)
    : amounts;
}

function applyDirections(amounts: string[], column: number, source: Source): string[] {
  const signs = cellsOf(source, column).map(({ text }) => splitNumber(text)?.sign);
  const stated = statedDirections(source, !amounts.some(isNegative));
  const hasMinus = signs.includes('-');
  const directions = signs.map((sign, row): Direction => {
    if (sign === 'CR' || sign === 'DR') return sign === 'CR' ? 'in' : 'out';
    return stated?.[row] ?? (sign === '+' && !hasMinus ? 'in' : undefined);
  });
  if (hasMinus) return withMinusSigns(amounts, directions, source);
  if (!directions.some(Boolean)) return unsignedAmounts(amounts, source);
  // A statement that marks only its credits means all the rest as debits, and the other way round.
  const unmarked = directions.includes('out') ? (directions.includes('in') ? undefined : 'in') : 'out';
  if (unmarked && directions.includes(undefined))
    source.note(`Amounts with no sign were read as money ${unmarked}.`);
  return amounts.map((amount, row) => {
    const direction = directions[row] ?? unmarked;
    if (!direction && amount !== '0') throw noDirection(cellsOf(source, column)[row]);
    return direction === 'out' && !isNegative(amount) ? negateDecimal(amount) : amount;
  });
}

function withMinusSigns(amounts: string[], directions: Direction[], source: Source): string[] {
  const marked = (direction: Direction): string[] =>
    amounts.filter((amount, row) => directions[row] === direction && amount !== '0');
  const mostlyPositive = (some: string[]): boolean => some.filter(isNegative).length * 2 < some.length;
  // Debits and credits are both positive, so a minus marks a reversal.
  if (mostlyPositive(marked('out')) && mostlyPositive(marked('in')) && marked(undefined).length === 0)
    return amounts.map((amount, row) => (directions[row] === 'out' ? negateDecimal(amount) : amount));
  if (chargesArePositive(amounts, directions, source)) return flip(amounts, source);
  const isUnproven = source.layout.balance === undefined && !directions.some(Boolean);
  if (isUnproven && amounts.filter(isNegative).length * 3 < amounts.length)
    source.note(
      'Most amounts are positive and were read as money in. If they are card purchases, the signs are wrong.',
    );
  return amounts;
}

/** The values of a column of CR and DR, Af and Bij or the like, whatever its heading. */
function statedDirections(source: Source, needed: boolean): Direction[] | undefined {
  const { entries, layout } = source;
  const width = entries.reduce((widest, { row }) => Math.max(widest, row.cells.length), 0);
  const taken = [
    ...moneyColumns(layout),
    ...layout.dates,
    layout.category,
    layout.status,
    layout.account,
    layout.texts[0],
  ];
  let unclear: Cell | undefined;
  for (let column = 0; column < width; column++) {
    if (taken.includes(column)) continue;
    const cells = cellsOf(source, column);
    const directions = cells.map(({ text }) => directionOf(text));
    const unknown = cells.find(({ text }, row) => text && !directions[row]);
    const heading = layout.headings[column] ?? '';
    const isNamed = headings.direction.includes(heading);
    const isType = headings.type.includes(heading);
    // Under another heading, a lone "C" may as well mean cleared.
    const isPlain =
      isNamed || isType || !heading || (directions.includes('in') && directions.includes('out'));
    if (!unknown && isPlain && directions.some(Boolean)) return directions;
    if (isNamed || (isType && directions.includes('out'))) unclear ??= unknown;
  }
  if (unclear && needed) throw noDirection(unclear);
  return undefined;
}

function directionOf(text: string): Direction {
  const word = foldText(text);
  if (text === '+' || creditWords.has(word)) return 'in';
  return text === '-' || debitWords.has(word) ? 'out' : undefined;
}

function chargesArePositive(
  amounts: string[],
  directions: Direction[],
  { entries, layout }: Source,
): boolean {
  const evidence = amounts.flatMap((amount, row) => {
    const isRepayment = cardRepayment.test(foldText(entries[row]?.texts[0] ?? ''));
    const direction = directions[row] ?? (isRepayment && isMostlyPositive() ? 'in' : undefined);
    return direction && amount !== '0' ? [isNegative(amount) === (direction === 'in')] : [];
  });
  return evidence.length > 0
    ? evidence.filter(Boolean).length * 2 > evidence.length
    : isCardLayout(layout) && isMostlyPositive();

  // A current account shows the same repayment as money out, among mostly negative amounts.
  function isMostlyPositive(): boolean {
    return layout.balance === undefined && amounts.filter(isNegative).length * 2 <= amounts.length;
  }
}

function unsignedAmounts(amounts: string[], source: Source): string[] {
  const { layout, note } = source;
  if (isCardLayout(layout)) return flip(amounts, source);
  if (
    layout.balance !== undefined &&
    cellsOf(source, layout.balance).every(({ text }) => splitNumber(text))
  ) {
    const balances = readColumn(source, layout.balance).map(Number);
    const moves = new Set(balances.slice(1).map((balance, row) => Math.sign(balance - (balances[row] ?? 0))));
    if (moves.has(1) && moves.has(-1)) {
      throw new InputError(
        'The balance rises and falls, but no amount has a sign',
        'Export the file with signed amounts, or with debit and credit columns',
      );
    }
  }
  const spent = amounts.map(negateDecimal);
  if (bestByBalance([amounts, spent], source.entries, layout) === spent) return flip(amounts, source);
  note('No amount is marked as spending, so all were read as money in.');
  return amounts;
}

function isCardLayout(layout: Layout): boolean {
  return positiveChargeHeadings.some(
    (set) => layout.headings.filter((heading) => set.includes(heading)).join() === set.join(),
  );
}

function flip(amounts: string[], { note }: Source): string[] {
  note('This statement writes purchases as positive amounts, so the signs were turned round.');
  return amounts.map(negateDecimal);
}

function isNegative(amount: string): boolean {
  return amount.startsWith('-');
}

function noDirection(cell: Cell | undefined): InputError {
  return new InputError(
    `Line ${cell?.line}: ${quoteCell(cell?.text ?? '')} does not show whether the money came in or went out`,
    'Mark the row Debit or Credit, or give spending a minus sign',
  );
}
