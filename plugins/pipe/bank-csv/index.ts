import { defineFilePipe, type Row } from '@shenas/sdk';
import { decodeText, isPlainText, readRows } from '@shenas/sdk/tables';
import { isStatement } from './statement.ts';
import { readTransactions } from './transactions.ts';

// JSON, XML and OFX also have commas, dates and amounts.
const otherFormat = /^\s*([<{]|\[\s*[[{"]|OFXHEADER)/i;

export default defineFilePipe<Row[]>({
  recognises({ head }) {
    const text = decodeText(head);
    return isPlainText(text) && !otherFormat.test(text) && isStatement(readRows(text, { sample: true }))
      ? 'yes'
      : 'no';
  },
  buildClient: async (_credentials, context) => readTransactions(await context.file.bytes(), context),
  resources: (transactions) => [
    {
      name: 'transactions',
      key: ['account', 'date', 'amount', 'text', 'row_currency', 'occurrence'],
      mode: 'merge',
      columns: {
        account: 'text',
        date: 'date',
        amount: 'decimal',
        text: 'text',
        row_currency: 'text',
        occurrence: 'integer',
        currency: 'text',
        payee: 'text',
        notes: 'text',
        category: 'text',
      },
      async *rows() {
        yield transactions;
      },
    },
  ],
});
