import { chosenColumn, foldText, isCurrencyMark, looksLikeDate } from '@shenas/sdk/tables';
import * as vocabulary from './vocabulary.ts';

/** Which column, counted from 0, holds what. */
export interface Layout {
  /** The first that a row fills dates it. */
  dates: number[];
  money: { amount: number } | { debit: number; credit: number };
  /** The first that a row fills is its payee, and the rest are its notes. */
  texts: number[];
  /** Added to the notes, but no part of a row's identity. */
  annotations: number[];
  /** Folded; empty for a file with no header. */
  headings: string[];
  /** The code or sign in the heading of the amount. */
  currencyMark?: string | undefined;
  /** The heading of the amount says that it was spent. */
  isSpending?: boolean;
  balance?: number | undefined;
  currency?: number | undefined;
  category?: number | undefined;
  account?: number | undefined;
  status?: number | undefined;
  fee?: number | undefined;
  payer?: number | undefined;
  id?: number | undefined;
}

const { headings: known } = vocabulary;

export function moneyColumns({ money }: Pick<Layout, 'money'>): number[] {
  return 'amount' in money ? [money.amount] : [money.debit, money.credit];
}

/** The layout that a row of headings describes, if it names a date and an amount. */
export function layoutFromHeader(cells: string[], amountColumn?: string): Layout | undefined {
  if (cells.length < 2 || cells.some(looksLikeDate)) return undefined;
  const headings = cells.map(foldHeading);
  const named = (names: string[]): number[] =>
    names.map((name) => headings.indexOf(name)).filter((column) => column >= 0);
  const matching = (pattern: RegExp): number[] =>
    headings.flatMap((heading, column) => (pattern.test(heading) ? [column] : []));

  const valueDates = named(known.valueDate);
  const bookingDates = [...new Set([...named(known.date), ...matching(vocabulary.dateWord)])].filter(
    (column) => !valueDates.includes(column),
  );
  const dates = bookingDates.length > 0 ? bookingDates : valueDates.slice(0, 1);
  const amount = amountColumn ? chosenColumn(amountColumn, cells) : undefined;
  const money = amount === undefined ? findMoney(headings) : { amount };
  if (dates.length === 0 || !money) return undefined;

  const payees = named(known.payee);
  const texts = [
    ...new Set([...payees, ...named(known.description), ...matching(vocabulary.descriptionWord)]),
  ];
  const annotations = named(known.annotation);
  const bankTexts = texts.filter((column) => !dates.includes(column) && !annotations.includes(column));
  const ownAccounts = named(known.anyAccount).filter(
    (column) => column < (payees[0] ?? texts[0] ?? Infinity),
  );
  const lastMoney = Math.max(...moneyColumns({ money }));
  const currencies = named(known.currency);
  return {
    dates,
    money,
    texts: bankTexts.length > 0 ? bankTexts : annotations,
    annotations: bankTexts.length > 0 ? annotations : [],
    headings,
    currencyMark: moneyColumns({ money })
      .map((column) => currencyIn(cells[column] ?? ''))
      .find(Boolean),
    balance: matching(vocabulary.balanceWord).find((column) => headings[column] !== vocabulary.balanceImpact),
    // A statement may give the balance or the original amount a currency column too.
    currency: known.currency.includes(headings[lastMoney + 1] ?? '') ? lastMoney + 1 : currencies[0],
    category: named(known.category)[0],
    account: numberBesideName(headings) ?? named(known.account)[0] ?? ownAccounts[0] ?? named(known.card)[0],
    fee: named(known.fee)[0],
    payer: named(known.payer)[0],
    status: named(known.status)[0],
    id: named(known.id)[0],
  };
}

/** A date and an amount are not enough: food diaries and medicine logs have both. */
export function isBankLayout(layout: Layout): boolean {
  const { headings, money, texts, balance, currency, currencyMark } = layout;
  if (balance !== undefined || currency !== undefined || currencyMark || 'debit' in money) {
    return texts.length > 0 || !headings.some((heading) => vocabulary.notBankWord.test(heading));
  }
  if (headings.some((heading) => vocabulary.notBankWord.test(heading))) return false;
  if (headings[money.amount] === 'value')
    return texts.some((column) => /^(payee|descri)/.test(headings[column] ?? ''));
  return texts.length > 0 || layout.category !== undefined || headings.filter(Boolean).length === 2;
}

/** A date, a text and words for money, though no one column is plainly the amount. */
export function mentionsMoney(cells: string[]): boolean {
  const layout = layoutFromHeader(cells, '1');
  if (!layout?.texts.length || layout.headings.some((heading) => vocabulary.notBankWord.test(heading)))
    return false;
  return layout.headings.some(
    (heading) => vocabulary.amountWord.test(heading) && !vocabulary.balanceWord.test(heading),
  );
}

/** The name is often the holder's, and so the same for all of their accounts. */
function numberBesideName(headings: string[]): number | undefined {
  const [name, number] = [headings.indexOf('account name'), headings.indexOf('account number')];
  return name >= 0 && number >= 0 && Math.abs(name - number) === 1 ? number : undefined;
}

function findMoney(headings: string[]): Layout['money'] | undefined {
  const usable = headings.map((heading) =>
    vocabulary.balanceWord.test(heading) || vocabulary.otherMoneyWord.test(heading) ? '' : heading,
  );
  const bare = usable.map((heading) => heading.replace(vocabulary.amountWord, '').trim());
  const find = (names: string[], among: string[]): number | undefined =>
    names.map((name) => among.indexOf(name)).find((column) => column >= 0);
  const [debit, credit] = [find(known.debit, bare), find(known.credit, bare)];
  if (debit !== undefined && credit !== undefined) return { debit, credit };
  const amount = find(known.amount, usable);
  if (amount !== undefined) return { amount };
  // Half of a pair whose other half has an unknown name must not pass for the whole amount.
  if (debit !== undefined || credit !== undefined) return undefined;
  const loose = usable.flatMap((heading, column) => (vocabulary.amountWord.test(heading) ? [column] : []));
  return loose.length === 1 && loose[0] !== undefined ? { amount: loose[0] } : undefined;
}

/** "Betrag in EUR", "Amount (£)" and "transactionDate" become "betrag", "amount" and "transaction date". */
function foldHeading(cell: string): string {
  const mark = currencyIn(cell);
  const folded = foldText(
    (mark ? cell.replace(mark, ' ') : cell).replace(/(?<=\p{Ll})(?=\p{Lu}\p{Ll})/gu, ' '),
  );
  const isDirection = /^(paid|money|funds) in$/.test(folded);
  return mark && !isDirection ? folded.replace(/ (in|en|em)$/, '') : folded;
}

function currencyIn(heading: string): string | undefined {
  const tokens = heading.match(/[A-Z]{0,2}\p{Sc}|\p{L}{2,}/gu) ?? [];
  return tokens.slice(1).findLast(isCurrencyMark) ?? tokens.find((token) => /\p{Sc}/u.test(token));
}
