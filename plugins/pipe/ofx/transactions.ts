import { InputError, type FileContext, type Row } from '@shenas/sdk';
import {
  calendarDate,
  createOccurrenceCounter,
  currencyCode,
  decimalReader,
  foldText,
  provenDecimalMark,
  quoteCell,
  statementAccount,
  statementCurrency,
} from '@shenas/sdk/tables';
import type { Entry, Statement } from './statements.ts';

// Brazilian banks list balances as transactions, some with ids. Elsewhere only a row without an id is suspect.
const brazilianBalance = /^(s a l d o|saldo( anterior| do dia| final| total( disponivel)?( dia)?))$/;
const balance =
  /^(saldo( inicial)?|(opening|closing|beginning|ending|previous) balance|balance (brought|carried) forward)$/;

export function statementRows(statement: Statement, context: FileContext): Row[] {
  const { note, skip } = context;
  const account = statementAccount(statement.accountId, context);
  const currency = statementCurrency(currencyCode(statement.currency ?? ''), context);

  const entries = statement.entries.filter((entry) => {
    const reason = reasonToSkip(entry);
    if (reason) skip(reason);
    return !reason;
  });
  const readAmount = amountReader(entries);
  const debits = entries
    .filter((entry) => field(entry, 'TRNTYPE') === 'DEBIT')
    .map(readAmount)
    .map(Number);
  if (debits.some((amount) => amount > 0) && !debits.some((amount) => amount < 0))
    note('Transactions of type DEBIT have positive amounts, and were read as money in, as their sign says.');

  const occurrenceOf = createOccurrenceCounter();
  const byFitid = Map.groupBy(entries, (entry) => field(entry, 'FITID'));
  return entries.map((entry) => {
    const fitid = field(entry, 'FITID');
    const [name, memo] = [field(entry, 'NAME') ?? field(entry, 'EXTDNAME'), field(entry, 'MEMO')];
    const identity = {
      fitid,
      text: fitid === null ? [name, memo].filter(Boolean).join(' ') : null,
      date: readDate(entry),
      amount: readAmount(entry),
    };
    return {
      account_id: statement.accountId ?? account,
      // Credit unions give a member's checking and savings accounts one number.
      account_type: statement.accountType ?? '',
      ...identity,
      occurrence: occurrenceOf(identity),
      shares_fitid: byFitid.get(fitid)?.length !== 1,
      corrects_fitid: field(entry, 'CORRECTFITID'),
      is_deletion: field(entry, 'CORRECTACTION') === 'DELETE',
      account,
      currency: currencyCode(field(entry, 'CURSYM') ?? '') ?? currency,
      payee: name ?? memo,
      notes: name === null || name === memo ? null : memo,
      type: field(entry, 'TRNTYPE'),
      check_number: field(entry, 'CHECKNUM'),
    };
  });
}

function reasonToSkip(entry: Entry): string | undefined {
  if (field(entry, 'TRNTYPE')?.toUpperCase() === 'HOLD') return 'still pending at the bank';
  const label = foldText(field(entry, 'NAME') ?? field(entry, 'MEMO') ?? '');
  const isBalance = brazilianBalance.test(label) || (balance.test(label) && field(entry, 'FITID') === null);
  return isBalance ? 'balances, which move no money' : undefined;
}

function field(entry: Entry, name: string): string | null {
  return entry.fields.get(name)?.text ?? null;
}

/** The day that the bank wrote: applying its time and zone would move midnight postings to the day before. */
function readDate(entry: Entry): string {
  const tag = entry.fields.get('DTPOSTED') ?? entry.fields.get('DTUSER');
  if (!tag) throw missing(entry, 'date (DTPOSTED)');
  const [, year, month, day] = /^(\d{4})[-/]?(\d\d)[-/]?(\d\d)/.exec(tag.text) ?? [];
  const date = calendarDate(Number(year), Number(month), Number(day));
  if (date) return date;
  throw new InputError(
    `Line ${tag.line}: ${quoteCell(tag.text)} is not an OFX date`,
    'Write it like 20250430',
  );
}

/** OFX has no thousands mark, so a lone point or comma is the decimal one, unless other amounts disprove it. */
function amountReader(entries: Entry[]): (entry: Entry) => string {
  const tags = entries.flatMap((entry) => entry.fields.get('TRNAMT') ?? []);
  const marks = new Set(tags.flatMap((tag) => provenDecimalMark([tag]) ?? []));
  const proven = marks.size === 1 ? [...marks][0] : undefined;
  return (entry) => {
    const tag = entry.fields.get('TRNAMT');
    if (!tag) throw missing(entry, 'amount (TRNAMT)');
    return decimalReader([tag], ({ text }) => proven ?? (text.includes(',') ? ',' : '.'))(tag);
  };
}

function missing({ line }: Entry, what: string): InputError {
  return new InputError(`Line ${line}: a transaction has no ${what}`, 'Download the statement again');
}
