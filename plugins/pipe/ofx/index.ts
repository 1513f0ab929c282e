import { defineFilePipe, type FileContext, type Row } from '@shenas/sdk';
import { decodeText, encodingDoubts } from '@shenas/sdk/tables';
import { readTags } from './markup.ts';
import { collectStatements } from './statements.ts';
import { statementRows } from './transactions.ts';

const ofxStart = /^\s*(OFXHEADER\s*:|(<\?[^>]*>\s*|<!(?:[^>-]|-(?!-))*>\s*)*(<\?OFX\s|<(\w+:)?OFX[\s>]))/i;
const headerLine = /^\s*(OFXHEADER\s*:\s*\d|DATA\s*:\s*OFXSGML)/im;
const reasonByTag = {
  STMTTRNP: 'still pending at the bank',
  INVTRAN: 'trades and other investment entries',
  LOANSTMTTRN: 'entries of a loan statement',
};

async function readTransactions(context: FileContext): Promise<Row[]> {
  const bytes = await context.file.bytes();
  const text = decodeText(bytes);
  const tags = readTags(text);
  const notes = new Set(encodingDoubts(bytes, text));
  const rows = collectStatements(tags).flatMap((statement) =>
    statementRows(statement, { ...context, note: (message) => notes.add(message) }),
  );
  for (const [tag, reason] of Object.entries(reasonByTag)) {
    context.skip(reason, tags.filter(({ name, closing }) => name === tag && !closing).length);
  }
  if (rows.length === 0) notes.add('The statement lists no transactions.');
  for (const message of notes) context.note(message);
  return rows;
}

export default defineFilePipe<Row[]>({
  recognises({ head }) {
    const start = decodeText(head)
      .replace(/<!--[^]*?(-->|$)/g, '')
      .slice(0, 2048);
    return ofxStart.test(start) || (headerLine.test(start) && /<OFX>/i.test(start)) ? 'yes' : 'no';
  },
  buildClient: (_credentials, context) => readTransactions(context),
  resources: (transactions) => [
    {
      name: 'transactions',
      // Banks reuse ids, so the id alone would lose rows. transactions.sql applies corrections.
      key: ['account_id', 'account_type', 'fitid', 'text', 'date', 'amount', 'occurrence'],
      mode: 'merge',
      columns: {
        account_id: 'text',
        account_type: 'text',
        fitid: 'text',
        text: 'text',
        date: 'date',
        amount: 'decimal',
        occurrence: 'integer',
        shares_fitid: 'boolean',
        corrects_fitid: 'text',
        is_deletion: 'boolean',
        account: 'text',
        currency: 'text',
        payee: 'text',
        notes: 'text',
        type: 'text',
        check_number: 'text',
      },
      async *rows() {
        yield transactions;
      },
    },
  ],
});
