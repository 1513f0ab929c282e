import { InputError, type FileContext, type Row } from '@shenas/sdk';
import {
  calendarDate,
  createOccurrenceCounter,
  quoteCell,
  statementAccount,
  statementCurrency,
} from '@shenas/sdk/tables';
import { balanceDoubt, balancesOf, downloadAgain, signedAmount } from './amounts.ts';
import { describeEntry } from './description.ts';
import { find, textAt, type Element } from './elements.ts';

const noReference = /^(NOTPROVIDED|NONREF|NOREF|N\/?A|0+)$/i;

export interface StatementReader {
  /** Undefined for an entry that is not booked. */
  read(entry: Element): Row | undefined;
  finish(): void;
}

/** How an account's last statement in the file ended. */
export interface Ending {
  name: string;
  balance: string | undefined;
  occurrenceOf(identity: object): number;
}

/** `statement` may still be open: its account comes before its entries. */
export function createStatementReader(
  statement: Element,
  context: FileContext,
  lastByAccount: Map<string, Ending>,
): StatementReader {
  const { note, skip } = context;
  const accountId = textAt(
    statement,
    'Acct/Id/IBAN',
    'Acct/Id/Othr/Id',
    'Acct/Id/BBAN',
    'Acct/Id/PrtryAcct/Id',
  );
  const account = statementAccount(accountId, context);
  const accountCurrency = textAt(statement, 'Acct/Ccy');
  const name = ['Id', 'ElctrncSeqNb', 'StmtPgntn/PgNb', 'RptPgntn/PgNb']
    .map((path) => textAt(statement, path))
    .join();
  const [last, { opening }] = [lastByAccount.get(accountId ?? ''), balancesOf(statement)];
  // A day may run over two pages or statements. Where the balance carries on, an equal entry is no repetition.
  const carriesOn = last && opening !== undefined && last.balance === opening && last.name !== name;
  const occurrenceOf = carriesOn ? last.occurrenceOf : createOccurrenceCounter();
  const amounts: string[] = [];

  function read(entry: Element): Row | undefined {
    if (!isBooked(entry)) return void skip('still pending at the bank');
    const description = describeEntry(entry, note);
    const written = textAt(entry, 'AcctSvcrRef');
    const reference = written && !noReference.test(written) ? written : null;
    const stated = (find(entry, 'Amt')?.attributes.Ccy || accountCurrency)?.trim().toUpperCase();
    const identity = {
      account_id: accountId ?? account,
      // One IBAN may hold several currencies. A guessed one stays out, so that --currency can correct it.
      row_currency: stated ?? '',
      reference,
      text: reference ? null : [description.payee, description.notes].filter(Boolean).join(' '),
      date: readDate(entry),
      amount: signedAmount(entry),
    };
    amounts.push(identity.amount);
    return {
      ...identity,
      ...description,
      occurrence: occurrenceOf(identity),
      account,
      currency: statementCurrency(stated, context),
    };
  }

  function finish(): void {
    lastByAccount.set(accountId ?? '', { name, balance: balancesOf(statement).closing, occurrenceOf });
    const doubt = balanceDoubt(statement, amounts);
    if (doubt) note(doubt);
  }

  return { read, finish };
}

/** From version 7 the status is wrapped in `Cd`. */
function isBooked(entry: Element): boolean {
  return !/^(PDNG|INFO|FUTR)$/i.test(textAt(entry, 'Sts/Cd', 'Sts/Prtry', 'Sts') ?? '');
}

/** The day that the bank wrote: applying its time and zone would move midnight bookings to the day before. */
function readDate(entry: Element): string {
  const text = textAt(entry, 'BookgDt/Dt', 'BookgDt/DtTm', 'ValDt/Dt', 'ValDt/DtTm');
  if (!text) throw new InputError(`Line ${entry.line}: an entry has no booking date`, downloadAgain);
  const [, year, month, day] = /^(\d{4})-?(\d\d)-?(\d\d)(?!\d)/.exec(text) ?? [];
  const date = calendarDate(Number(year), Number(month), Number(day));
  if (date) return date;
  throw new InputError(
    `The entry on line ${entry.line} has ${quoteCell(text)} for a date`,
    'Write it like 2025-04-30',
  );
}
