import { defineFilePipe, InputError, type FileContext, type Row } from '@shenas/sdk';
import { decodeText } from '@shenas/sdk/tables';
import { readXml, xmlRoot } from '@shenas/sdk/xml';
import { downloadAgain } from './amounts.ts';
import { createStatementReader, type Ending, type StatementReader } from './transactions.ts';

// What German banks offer as CAMT is mostly the account report, CAMT.052, whose entries are a statement's.
const statementMessage = /<([\w.-]+:)?BkToCstmr(Stmt|AcctRpt)(V01)?[\s>]/;
const statementNames = ['Stmt', 'Rpt'];

async function* readTransactions(given: FileContext): AsyncGenerator<Row> {
  const notes = new Set<string>();
  const context = { ...given, note: (message: string): void => void notes.add(message) };
  const lastByAccount = new Map<string, Ending>();
  let reader: StatementReader | undefined;
  let [statements, transactions] = [0, 0];
  for await (const element of readXml(context.file.chunks(), ['Ntry', ...statementNames])) {
    if (statementNames.includes(element.name)) {
      (reader ?? createStatementReader(element, context, lastByAccount)).finish();
      reader = undefined;
      statements++;
    } else if (element.name === 'Ntry' && element.parent && statementNames.includes(element.parent.name)) {
      reader ??= createStatementReader(element.parent, context, lastByAccount);
      const row = reader.read(element);
      if (!row) continue;
      if (`${row.payee}${row.notes}`.includes('\uFFFD'))
        notes.add('Some text has damaged characters, shown as \uFFFD.');
      transactions++;
      yield row;
    }
  }
  if (statements === 0) throw new InputError('The file holds no CAMT.053 statement', downloadAgain);
  if (transactions === 0) notes.add('The statement lists no transactions.');
  for (const message of notes) given.note(message);
}

export default defineFilePipe<FileContext>({
  // The namespace changes with each version and country, and some banks add an envelope; the message's name stays.
  recognises: ({ head }) => (xmlRoot(head) && statementMessage.test(decodeText(head)) ? 'yes' : 'no'),
  buildClient: (_credentials, context) => context,
  resources: (context) => [
    {
      name: 'transactions',
      // Banks give one reference to several entries, so it alone would lose rows.
      key: ['account_id', 'row_currency', 'reference', 'text', 'date', 'amount', 'occurrence'],
      mode: 'merge',
      columns: {
        account_id: 'text',
        row_currency: 'text',
        reference: 'text',
        text: 'text',
        date: 'date',
        amount: 'decimal',
        occurrence: 'integer',
        account: 'text',
        currency: 'text',
        payee: 'text',
        notes: 'text',
      },
      rows: () => readTransactions(context),
    },
  ],
});
