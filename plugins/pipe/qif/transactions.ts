import { InputError, type FileContext, type Row } from '@shenas/sdk';
import {
  addDecimals,
  createOccurrenceCounter,
  currencyCode,
  dateReader,
  decimalReader,
  splitNumber,
  statementAccount,
  statementCurrency,
  type Cell,
} from '@shenas/sdk/tables';
import { field, openedAccount, type QifRecord } from './records.ts';

export function transactionRows(records: QifRecord[], context: FileContext): Row[] {
  const { options, note } = context;
  const readDate = dateReader(records.map(dateCell), { dateOrder: options.dateOrder, note });
  const splitAmounts = records.flatMap(({ fields }) => fields.get('$') ?? []);
  const readAmount = decimalReader([...records.flatMap(amountCells), ...splitAmounts]);
  const occurrenceOf = createOccurrenceCounter();
  const currencyByMark = new Map<string, string>();

  return records.map((record) => {
    const account = statementAccount(record.account, context);
    const mark = splitNumber(amountCells(record)[0]?.text ?? '')?.currency ?? '';
    const currency = currencyByMark.get(mark) ?? statementCurrency(currencyCode(mark), context, mark);
    currencyByMark.set(mark, currency);
    if (openedAccount(record)) note(`The opening balance on line ${record.line} was kept as a transaction.`);
    const [name, memo] = [joined(record, 'P'), joined(record, 'M')];
    const identity = {
      account_id: record.account ?? account,
      date: readDate(dateCell(record)),
      amount: amountCells(record).map(readAmount).reduce(addDecimals),
      text: [name, memo].filter(Boolean).join(' '),
    };
    return {
      ...identity,
      occurrence: occurrenceOf(identity),
      account,
      currency,
      payee: name ?? memo,
      notes: name === null || name === memo ? null : memo,
      category: categoryOf(record),
      check_number: joined(record, 'N'),
    };
  });
}

/** Quicken pads with spaces and marks the years from 2000 with an apostrophe: `2/ 4' 9`. */
function dateCell(record: QifRecord): Cell {
  const { line, text } = field(record, 'D') ?? missing(record, 'date (D)');
  const [, first, mark, second, year = ''] =
    /^(\d\d?) ?([-/.]) ?(\d\d?) ?(?:['’] ?|\2 (?=\d$))(\d\d?|\d{4})$/.exec(text) ?? [];
  if (!year) return { line, text };
  const century = year.length === 4 ? 0 : Number(year) < 70 ? 2000 : 1900;
  return { line, text: [first, second, century + Number(year)].join(mark) };
}

/** The total, or the parts of a split that states none. */
function amountCells(record: QifRecord): Cell[] {
  const total = field(record, 'T') ?? field(record, 'U');
  return total ? [total] : (record.fields.get('$') ?? missing(record, 'amount (T)'));
}

/** A split stays one transaction, so it has a category only if its parts agree. */
function categoryOf(record: QifRecord): string | null {
  const parts = new Set(record.fields.get('S')?.map(({ text }) => text));
  if (parts.size > 1) return null;
  return [...parts][0] || joined(record, 'L');
}

function joined({ fields }: QifRecord, letter: string): string | null {
  return (
    fields
      .get(letter)
      ?.map(({ text }) => text)
      .join(' ')
      .trim() || null
  );
}

function missing({ line }: QifRecord, what: string): never {
  throw new InputError(`Line ${line}: a transaction has no ${what}`, 'Add it, or export the file again');
}
