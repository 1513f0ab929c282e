import { defineFilePipe, type Row } from '@shenas/sdk';
import { sampleSheets, tableShape } from '@shenas/sdk/tables';
import { isStatement } from './statement.ts';
import { readTransactions } from './transactions.ts';

export default defineFilePipe<Row[]>({
  recognises: ({ head }) => (sampleSheets(head).some(({ rows }) => isStatement(rows)) ? 'yes' : 'no'),
  shapeOf: tableShape,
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
        cells: 'list',
      },
      async *rows() {
        yield transactions;
      },
    },
  ],
});
