import { formatDate, formatMoney } from '@shenas/sdk/browser';
import { textField } from './fields.ts';
import { joinFacts, untimed, type Kind } from './item.ts';
import { copiesSql, dayRowsSql, type ListedRow, type Row } from './rows.ts';

interface Transaction extends Row {
  date: string | null;
  /** A decimal. */
  amount: string | null;
  currency: string | null;
  payee: string | null;
  notes: string | null;
  category: string | null;
  account: string | null;
}

export const transactions: Kind = {
  name: 'transaction',
  table: 'transactions',

  async loadItems({ host, date }) {
    const rows = await host.query<Transaction & ListedRow>(dayRowsSql(transactions, date, 'payee'));
    return rows.map((row) => ({
      kind: transactions,
      focus: `transaction:${row.id}`,
      id: row.id,
      source: row.source,
      ...untimed,
      title: row.payee ?? row.notes ?? 'Transaction',
      facts: [row.category, row.payee === null ? null : row.notes, row.account],
      figure: amountOf(row),
      color: '--color-chart-4',
      isCorrected: row.corrected,
      isHidden: row.hidden,
      fields: [
        textField('payee', 'Payee', row.payee),
        textField('category', 'Category', row.category),
        textField('notes', 'Notes', row.notes),
        {
          ...textField('amount', 'Amount (spending is negative)', row.amount),
          type: 'number',
          isRequired: true,
          // It stays text, so that it does not pass through a float. An input allows `.5`.
          read: (typed) => typed.replace(/(?<!\d)\./, '0.'),
        },
        { ...textField('date', 'Date', date), type: 'date', isRequired: true },
      ],
    }));
  },

  async loadCopies({ host }, item) {
    const rows = await host.query<Transaction & { counts: boolean }>(copiesSql(item));
    return rows.map((row) => ({
      source: row.source,
      device: row.source_device,
      key: { id: row.id },
      says: joinFacts([
        amountOf(row),
        row.date && formatDate(row.date),
        row.payee,
        row.category,
        row.notes,
        row.account,
      ]),
      counts: row.counts,
    }));
  },
};

const amountOf = ({ amount, currency }: Transaction): string =>
  amount === null ? '' : formatMoney(amount, currency);
