import {
  addDays,
  pageToSql,
  periodEnd,
  periodStart,
  spanToSql,
  textToSql,
  type Host,
  type Span,
} from '@shenas/sdk/browser';
import { keySql, listConditions, none, type Facet, type Selection } from './selection.ts';

export const mostGroups = 100;

/** Amounts are decimals, and null when no row has that sign. */
export interface Totals {
  count: number;
  spent: string | null;
  received: string | null;
}

export type Group = Totals & { key: string };

export interface Transaction {
  id: string;
  source: string;
  date: string;
  amount: string | null;
  currency: string | null;
  payee: string | null;
  notes: string | null;
  category: string | null;
  category_from: 'correction' | 'rule' | 'source' | null;
}

export interface Spending {
  /** All that any transaction has, the most used in the span first. Everything else is in one of them. */
  currencies: Group[];
  currency: string;
  total: Totals;
  /** By the first day of each period of the span, and of each month of `year`. */
  periods: Group[];
  months: Group[];
  year: Span;
  /** The most spent first. Each ignores its own filter, so that another can be picked. */
  category: Group[];
  payee: Group[];
  /** One page, newest first. */
  transactions: Transaction[];
  page: number;
  /** Every category in use, to offer when one is typed. */
  categories: string[];
  /** The latest date of the selection, in or out of the span. */
  last: string | null;
  undated: number;
}

/** The twelve whole months of which the last holds the day. */
export function monthsEnding(day: string): Span {
  const last = periodStart(day, 'month');
  return { from: periodStart(addDays(last, -320), 'month'), to: periodEnd(last, 'month'), period: 'month' };
}

const totalsSql = (condition = 'true'): string =>
  `count(*) FILTER (${condition}) AS count, -sum(amount) FILTER (amount < 0 AND ${condition}) AS spent,
   sum(amount) FILTER (amount > 0 AND ${condition}) AS received`;

/** One query, since each use of the view matches the copies of every payment again. */
export async function loadSpending(
  host: Pick<Host, 'query'>,
  selection: Selection,
  { year, page }: { year: Span; page: number },
): Promise<Spending> {
  const inSpan = spanToSql(selection.span);
  const filter = (changes: Partial<Selection>): string =>
    listConditions({ ...selection, currency: null, ...changes }).join(' AND ') || 'true';
  const byPeriod = (part: string, span: Span): string =>
    `SELECT '${part}' AS part, date_trunc('${span.period}', date)::DATE::VARCHAR AS key, ${totalsSql()}
     FROM chosen WHERE ${spanToSql(span)} GROUP BY key`;
  const byFacet = (facet: Facet): string =>
    `(SELECT '${facet}' AS part, ${keySql(facet)} AS key, ${totalsSql()} FROM priced
      WHERE amount < 0 AND ${inSpan} AND ${filter({ [facet]: null })}
      GROUP BY key ORDER BY spent DESC, key LIMIT ${mostGroups})`;
  const rows = await host.query<Group & Transaction & { part: string }>(
    `WITH known AS MATERIALIZED (
       SELECT id, source, date, amount, currency, payee, notes, category, category_from, account FROM metrics.transactions
     ),
     currencies AS MATERIALIZED (
       SELECT ${keySql('currency')} AS key, ${totalsSql(`${inSpan} AND ${filter({})}`)},
         row_number() OVER (ORDER BY count DESC, count(*) DESC, key) AS place
       FROM known GROUP BY key
     ),
     picked AS (SELECT key FROM currencies ORDER BY key <> ${textToSql(selection.currency ?? '')}, place LIMIT 1),
     priced AS MATERIALIZED (FROM known WHERE ${keySql('currency')} = (FROM picked)),
     chosen AS MATERIALIZED (FROM priced WHERE ${filter({})})
     FROM (
       SELECT 'currency' AS part, * FROM currencies
       UNION ALL BY NAME
       SELECT 'ever' AS part, (FROM picked) AS key, max(date) AS date, count(*) - count(date) AS count FROM chosen
       UNION ALL BY NAME ${byPeriod('period', selection.span)}
       UNION ALL BY NAME ${byPeriod('month', year)}
       UNION ALL BY NAME ${byFacet('category')}
       UNION ALL BY NAME ${byFacet('payee')}
       UNION ALL BY NAME SELECT DISTINCT 'name' AS part, category AS key FROM known WHERE category <> ''
       UNION ALL BY NAME (
         SELECT 'row' AS part, * FROM chosen WHERE ${inSpan} ORDER BY date DESC, payee, source, id ${pageToSql(page)}
       )
     )
     ORDER BY place, spent DESC, key, date DESC, payee, source, id`,
  );
  const partOf = (name: string): typeof rows => rows.filter(({ part }) => part === name);
  const [ever] = partOf('ever');
  return {
    currencies: partOf('currency'),
    currency: ever?.key ?? none,
    total: partOf('currency').find(({ key }) => key === ever?.key) ?? {
      count: 0,
      spent: null,
      received: null,
    },
    periods: partOf('period'),
    months: partOf('month'),
    year,
    category: partOf('category'),
    payee: partOf('payee'),
    transactions: partOf('row'),
    page,
    categories: partOf('name').map(({ key }) => key),
    last: ever?.date ?? null,
    undated: ever?.count ?? 0,
  };
}
