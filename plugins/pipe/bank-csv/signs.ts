import { InputError } from '@shenas/sdk';
import { foldText, negateDecimal, quoteCell, splitNumber, type Cell } from '@shenas/sdk/tables';
import { bestByBalance } from './balance.ts';
import type { Entry } from './entries.ts';
import { moneyColumns, type Layout } from './layout.ts';
import { cellsOf, isNegative, readColumn, type Source } from './money.ts';
import { cardRepayment, creditWords, debitWords, headings, positiveChargeHeadings } from './vocabulary.ts';

type Direction = 'in' | 'out' | undefined;

/** For a single column of amounts: finds which of them are spending. */
export function applyDirections(amounts: string[], column: number, source: Source): string[] {
  const signs = cellsOf(source, column).map(({ text }) => splitNumber(text)?.sign);
  const stated = statedDirections(source, !amounts.some(isNegative));
  const hasMinus = signs.includes('-');
  const directions = signs.map((sign, row): Direction => {
    if (sign === 'CR' || sign === 'DR') return sign === 'CR' ? 'in' : 'out';
    return stated?.[row] ?? (sign === '+' && !hasMinus ? 'in' : undefined);
  });
  if (source.options.spending && !directions.some(Boolean)) return asTold(amounts, source);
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

function asTold(amounts: string[], source: Source): string[] {
  const { spending, remembered } = source.options;
  if (spending === 'negative') return amounts;
  // A card's export and a current account's can have the same header.
  if (!remembered?.includes('spending') || amounts.filter(isNegative).length * 2 < amounts.length)
    return flip(amounts, source);
  throw spendingQuestion(
    'An earlier file of this shape wrote spending as positive, but here most amounts are negative',
  );
}

function spendingQuestion(doubt: string): InputError {
  return new InputError(doubt, 'Pass --spending negative or --spending positive', 'spending', {
    text: 'Which amounts are money going out?',
    choices: [
      { value: 'negative', label: 'The negative ones' },
      { value: 'positive', label: 'The positive ones' },
    ],
    preview: [],
  });
}

function withMinusSigns(amounts: string[], directions: Direction[], source: Source): string[] {
  const marked = (direction: Direction): string[] =>
    amounts.filter((amount, row) => directions[row] === direction && amount !== '0');
  const mostlyPositive = (some: string[]): boolean => some.filter(isNegative).length * 2 < some.length;
  // Debits and credits are both positive, so a minus marks a reversal.
  if (mostlyPositive(marked('out')) && mostlyPositive(marked('in')) && marked(undefined).length === 0)
    return amounts.map((amount, row) => (directions[row] === 'out' ? negateDecimal(amount) : amount));
  if (source.layout.isSpending || chargesArePositive(amounts, directions, source))
    return flip(amounts, source);
  if (directions.some(Boolean) || !mostlyPositive(amounts)) return amounts;
  // A card's balance is what is owed, so it follows the amounts whichever way they are signed.
  const repayment = source.entries.find((entry, row) => isRepayment(entry) && isNegative(amounts[row] ?? ''));
  if (repayment)
    throw spendingQuestion(
      `Line ${repayment.row.line} repays a card, and nothing shows whether this is the card's statement or the paying account's`,
    );
  source.note(
    'Most amounts are positive and were read as money in. If they are purchases, undo this import and pass --spending positive.',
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
  // A current account shows a card's repayment as money out, among mostly negative amounts.
  const isMostlyPositive =
    layout.balance === undefined && amounts.filter(isNegative).length * 2 <= amounts.length;
  const evidence = amounts.flatMap((amount, row) => {
    const direction = directions[row] ?? (isRepayment(entries[row]) && isMostlyPositive ? 'in' : undefined);
    return direction && amount !== '0' ? [isNegative(amount) === (direction === 'in')] : [];
  });
  return evidence.length > 0
    ? evidence.filter(Boolean).length * 2 > evidence.length
    : isCardLayout(layout) && isMostlyPositive;
}

function isRepayment(entry: Entry | undefined): boolean {
  return cardRepayment.test(foldText(entry?.texts[0] ?? ''));
}

function unsignedAmounts(amounts: string[], source: Source): string[] {
  const { layout, note } = source;
  if (layout.isSpending || isCardLayout(layout)) return flip(amounts, source);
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
  note(
    'No amount is marked as spending, so all were read as money in. If they are purchases, undo this import and pass --spending positive.',
  );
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

function noDirection(cell: Cell | undefined): InputError {
  return new InputError(
    `Line ${cell?.line}: ${quoteCell(cell?.text ?? '')} does not show whether the money came in or went out`,
    'Mark the row Debit or Credit, or give spending a minus sign',
  );
}
