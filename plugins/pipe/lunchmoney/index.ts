import { definePipe, InputError, type Resource, type Row } from '@shenas/sdk';
import { connect, fetchList, transactionPages } from './api.ts';

type Columns = NonNullable<Resource['columns']>;

const transactionColumns: Columns = {
  id: 'integer',
  date: 'date',
  amount: 'decimal',
  currency: 'text',
  to_base: 'float',
  payee: 'text',
  original_name: 'text',
  notes: 'text',
  category_id: 'integer',
  manual_account_id: 'integer',
  plaid_account_id: 'integer',
  recurring_id: 'integer',
  split_parent_id: 'integer',
  status: 'text',
};
const categoryColumns: Columns = {
  id: 'integer',
  name: 'text',
  description: 'text',
  is_income: 'boolean',
  exclude_from_budget: 'boolean',
  exclude_from_totals: 'boolean',
  is_group: 'boolean',
  group_id: 'integer',
  archived: 'boolean',
};
const accountColumns: Columns = {
  kind: 'text',
  id: 'integer',
  name: 'text',
  display_name: 'text',
  institution_name: 'text',
  type: 'text',
  subtype: 'text',
  balance: 'decimal',
  currency: 'text',
  status: 'text',
};

function pick(item: Row, columns: Columns): Row {
  return Object.fromEntries(Object.keys(columns).map((name) => [name, item[name] ?? null]));
}

function transactionToRow(item: Row): Row {
  if (item.date == null || !/^-?\d+(\.\d+)?$/.test(String(item.amount))) {
    throw new InputError(
      `Lunch Money's transaction ${item.id} has no readable date or amount`,
      'Check it in Lunch Money, and sync again',
    );
  }
  return pick(item, transactionColumns);
}

// The service has no feed of deletions, so each list is read whole and replaces the last.
export default definePipe({
  buildClient: ({ token = '' }, { settings }) => connect(token, settings.url || undefined),
  resources: (api) => [
    {
      name: 'categories',
      key: ['id'],
      mode: 'replace',
      columns: categoryColumns,
      async *rows() {
        const categories = await fetchList(api, 'categories', { format: 'flattened' });
        yield categories.map((item) => pick(item, categoryColumns));
      },
    },
    {
      name: 'accounts',
      // The two kinds are numbered apart.
      key: ['kind', 'id'],
      mode: 'replace',
      columns: accountColumns,
      async *rows() {
        for (const kind of ['manual', 'plaid']) {
          const accounts = await fetchList(api, `${kind}_accounts`);
          yield accounts.map((item) => pick({ ...item, kind }, accountColumns));
        }
      },
    },
    {
      name: 'transactions',
      key: ['id'],
      mode: 'replace',
      columns: transactionColumns,
      async *rows() {
        for await (const page of transactionPages(api)) yield page.map(transactionToRow);
      },
    },
  ],
});
