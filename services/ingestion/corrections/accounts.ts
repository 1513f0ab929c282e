/** Files name one account in different ways. An alias always leads straight to its name, never to another alias. */
import type { Params, Result } from '../../../lib/contracts/index.ts';
import { ShenasError } from '../../../lib/errors.ts';
import { requireTable, writeManual, type Tables } from './tables.ts';

type Accounts = Result<'ingestion.listAccounts'>;
type Alias = Params<'ingestion.mergeAccount'>;

const table = 'canonical.account_aliases';
const listed = '`shenasctl account list` shows the names.';

export async function listAccounts(tables: Tables): Promise<Accounts> {
  await requireTable(tables, table, 'finance');
  return tables.select(`
    WITH payments AS MATERIALIZED (SELECT DISTINCT account AS name, date, amount, currency FROM metrics.transactions),
    sizes AS (SELECT name, count(*) AS size FROM payments GROUP BY name),
    shared AS (
      SELECT one.name, other.name AS other, count(*) AS size
      FROM payments AS one JOIN payments AS other USING (date, amount, currency)
      WHERE one.name <> other.name GROUP BY ALL
    ),
    alike AS (
      SELECT shared.name, list(other ORDER BY other) AS resembles
      FROM shared JOIN sizes AS own USING (name) JOIN sizes AS theirs ON theirs.name = other
      WHERE shared.size >= 3 AND shared.size * 2 > least(own.size, theirs.size) GROUP BY ALL
    ),
    held AS (
      SELECT account AS name, list_sort(list(DISTINCT source)) AS sources,
        count(DISTINCT (standing_source, standing_id))::INTEGER AS transactions
      FROM metrics.transaction_copies WHERE account IS NOT NULL GROUP BY account
    )
    SELECT name, coalesce(aliases, []) AS aliases, coalesce(sources, []) AS sources,
      coalesce(transactions, 0) AS transactions, coalesce(resembles, []) AS resembles
    FROM held
    FULL JOIN (SELECT name, list(account ORDER BY account) AS aliases FROM ${table} GROUP BY name) USING (name)
    LEFT JOIN alike USING (name) ORDER BY name`);
}

export async function mergeAccount(tables: Tables, { account, name: wanted }: Alias): Promise<Accounts> {
  if (account === wanted) throw new ShenasError('invalid', `Give two different names. ${listed}`);
  const accounts = await listAccounts(tables);
  const named = (name: string) => accounts.find((one) => one.name === name || one.aliases.includes(name));
  const from = named(account);
  if (!from) throw new ShenasError('not-found', `No account is called "${account}". ${listed}`);

  // Where the two are one account already, the wanted name becomes the one that is shown.
  const to = named(wanted);
  const name = to && to !== from ? to.name : wanted;
  const moved = account === from.name || to === from ? [from.name, ...from.aliases] : [account];
  const put = moved.filter((one) => one !== name).map((one) => ({ table, row: { account: one, name } }));
  await writeManual(tables, { put, remove: [{ table, row: { account: name } }] });
  return listAccounts(tables);
}

export async function splitAccount(tables: Tables, account: string): Promise<Accounts> {
  if (!(await listAccounts(tables)).some(({ aliases }) => aliases.includes(account)))
    throw new ShenasError('not-found', `"${account}" is not an alias of another account. ${listed}`);
  await writeManual(tables, { remove: [{ table, row: { account } }] });
  return listAccounts(tables);
}
