import { defineFilePipe, InputError, type FileContext, type Row } from '@shenas/sdk';
import { datePattern, decodeText, encodingDoubts } from '@shenas/sdk/tables';
import { readRecords, statedDateOrder } from './records.ts';
import { transactionRows } from './transactions.ts';

const header = /^!(type ?:|account *(\n|$)|(option|clear) ?:)/i;

/** Some banks leave the header out; a first record with a date and an amount is then the sign. */
function isQif(text: string): boolean {
  const start = text.trimStart().slice(0, 1024);
  if (header.test(start)) return true;
  const [first = '', ...rest] = start.split(/\n\^/);
  return (
    rest.length > 0 &&
    first.split('\n').every((line) => /^([DTUPMNLCASE$]|\s*$)/.test(line)) &&
    /^D ?\d{1,4}[-/.][ \d]/m.test(first) &&
    /^T[-+]?[\d.,]+ *$/m.test(first)
  );
}

async function readTransactions(context: FileContext): Promise<Row[]> {
  const bytes = await context.file.bytes();
  const text = decodeText(bytes);
  if (!isQif(text)) {
    throw new InputError(
      'The file does not start like QIF, with a line such as !Type:Bank',
      'Export it again as QIF',
    );
  }
  const notes = new Set(encodingDoubts(bytes, text));
  const note = (message: string): void => void notes.add(message);
  const dateOrder = statedDateOrder(text) ?? context.options.dateOrder;
  const reading = { ...context, note, options: { ...context.options, dateOrder } };
  const rows = transactionRows(readRecords(text, reading), reading);
  if (rows.length === 0) note('The file lists no transactions.');
  for (const message of notes) context.note(message);
  return rows;
}

export default defineFilePipe<Row[]>({
  recognises: ({ head }) => (isQif(decodeText(head)) ? 'yes' : 'no'),
  shapeOf({ head }) {
    const text = decodeText(head);
    const [first] = text.trim().split('\n', 1);
    return `${first} ${datePattern(/^D( ?\d.{0,30})/m.exec(text)?.[1] ?? '')}`;
  },
  buildClient: (_credentials, context) => readTransactions(context),
  resources: (transactions) => [
    {
      name: 'transactions',
      key: ['account_id', 'date', 'amount', 'text', 'occurrence'],
      mode: 'merge',
      columns: {
        account_id: 'text',
        date: 'date',
        amount: 'decimal',
        text: 'text',
        occurrence: 'integer',
        account: 'text',
        currency: 'text',
        payee: 'text',
        notes: 'text',
        category: 'text',
        check_number: 'text',
      },
      async *rows() {
        yield transactions;
      },
    },
  ],
});
