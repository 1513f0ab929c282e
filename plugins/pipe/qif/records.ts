// QIF is lines. `!Type:Bank` opens a list, each line of a record starts with its field's letter, and `^` ends
// the record. An `!Account` record names the account of the lists after it. No version or currency is stated.
import { InputError, type FileContext } from '@shenas/sdk';
import { cutOffError, looksLikeNumber, quoteCell, type Cell } from '@shenas/sdk/tables';

export interface QifRecord {
  line: number;
  account: string | undefined;
  fields: Map<string, Cell[]>;
}

type List = 'register' | 'accounts' | 'investments' | 'definitions';

const investmentTypes = /^(invst|port|mutual|401|403)/;
const definitionTypes = /^(cat|class|tag|memori[sz]ed|prices|security|invitem|template|payee|budget)/;

/** The records of the bank, cash, card, asset and liability registers. */
export function readRecords(text: string, { note, skip }: Pick<FileContext, 'note' | 'skip'>): QifRecord[] {
  const records: QifRecord[] = [];
  let list: List = 'register';
  let account: string | undefined;
  let accountType = '';
  let open: QifRecord | undefined;
  let [isNamed, isFirstOfList] = [false, true];

  function close(): void {
    if (!open) return;
    if (list === 'accounts' && isTransaction(open)) list = listOfType(accountType);
    if (list === 'accounts') {
      [account, accountType, isNamed] = [field(open, 'N')?.text, field(open, 'T')?.text ?? '', true];
    }
    if (list === 'investments') skip('trades and other investment entries');
    if (list === 'register') {
      assertSingle(open);
      if (!isNamed && isFirstOfList) account = openedAccount(open) ?? account;
      isFirstOfList = false;
      records.push({ ...open, account });
    }
    open = undefined;
  }

  for (const [index, written] of text.split('\n').entries()) {
    const line = written.replace(/[^\P{Cc}\s]/gu, '').trim();
    if (line.startsWith('^')) close();
    else if (/^!(type|account|option|clear)/i.test(line)) {
      close();
      isFirstOfList = true;
      if (/^!account/i.test(line)) list = 'accounts';
      else if (/^!type/i.test(line)) list = listOfType(line);
    } else if (line) {
      open ??= { line: index + 1, account, fields: new Map() };
      addField(open, line, index + 1);
    }
  }
  if (open && (list === 'register' || (list === 'accounts' && isTransaction(open)))) {
    if (!text.endsWith('\n')) throw cutOffError(`the record on line ${open.line} does not end with ^`);
    note(`The record on line ${open.line} does not end with ^, so the file may be cut off.`);
  }
  close();
  return records;
}

/** The order of day and month, where a line such as `!Option:MDY` states it. */
export function statedDateOrder(text: string): 'dmy' | 'mdy' | undefined {
  const [, order] = /^!option ?: ?(dmy|mdy) *$/im.exec(text) ?? [];
  return order === undefined ? undefined : /dmy/i.test(order) ? 'dmy' : 'mdy';
}

export function field({ fields }: QifRecord, letter: string): Cell | undefined {
  return fields.get(letter)?.find(({ text }) => text);
}

/** Quicken names an account only here, as a transfer from itself. */
export function openedAccount(record: QifRecord): string | undefined {
  if (field(record, 'P')?.text.toLowerCase() !== 'opening balance') return undefined;
  return /^\[(.+)\]$/.exec(field(record, 'L')?.text ?? '')?.[1];
}

/** Some files go from an account straight to its transactions. In an account, D is a description and T a type. */
function isTransaction({ fields }: QifRecord): boolean {
  return fields.has('D') && (fields.get('T') ?? []).some(({ text }) => looksLikeNumber(text));
}

/** Programs translate the names of registers, so whatever is not another kind of list is one. */
function listOfType(header: string): List {
  const type = header.replace(/^!type\s*:?\s*/i, '').toLowerCase();
  if (investmentTypes.test(type)) return 'investments';
  return definitionTypes.test(type) ? 'definitions' : 'register';
}

function assertSingle({ fields }: QifRecord): void {
  for (const [letter, what] of Object.entries({ D: 'date', T: 'amount' })) {
    const second = fields.get(letter)?.[1];
    if (!second) continue;
    throw new InputError(
      `Line ${second.line}: ${quoteCell(letter + second.text)} is the second ${what} of one record`,
      'End each transaction with a line that holds ^',
    );
  }
}

function addField({ fields }: QifRecord, written: string, line: number): void {
  const letter = written.charAt(0);
  const cells = fields.get(letter) ?? [];
  cells.push({ line, text: written.slice(1).replace(/\s+/g, ' ').trim().normalize() });
  fields.set(letter, cells);
}
