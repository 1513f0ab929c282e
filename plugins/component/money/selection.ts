/** Which transactions the address asks for. */
import {
  isDate,
  periodEnd,
  searchToTerms,
  spanToSql,
  termsToSql,
  textToSql,
  type Span,
} from '@shenas/sdk/browser';

/** Stands for a missing currency, category or payee, in the address and in groups. */
export const none = '-';

export type Facet = 'category' | 'payee';

export interface Selection {
  /** The shared range, or the month that was picked. */
  span: Span;
  month: string | null;
  /** Null leaves the choice to the data. */
  currency: string | null;
  category: string | null;
  payee: string | null;
  terms: string[];
}

export function readSelection(params: URLSearchParams, range: Span): Selection {
  const first = `${params.get('month')}-01`;
  const isMonth = isDate(first) && first < '9999';
  return {
    span: isMonth ? { from: first, to: periodEnd(first, 'month'), period: 'day' } : range,
    month: isMonth ? first : null,
    currency: params.get('currency') || null,
    category: params.get('category') || null,
    payee: params.get('payee') || null,
    terms: searchToTerms(params.get('q') ?? ''),
  };
}

export const keySql = (column: Facet | 'currency'): string => `coalesce(nullif(${column}, ''), '${none}')`;

export const nameKey = (column: Facet | 'currency', key: string): string =>
  key === none ? `No ${column}` : key;

/** The conditions of a selection, other than its span. */
export function listConditions({ terms, ...selection }: Selection): string[] {
  const equalities = (['currency', 'category', 'payee'] as const).flatMap((column) => {
    const key = selection[column];
    return key === null ? [] : `${key === none ? keySql(column) : column} = ${textToSql(key)}`;
  });
  const text = "concat_ws(' ', payee, notes, category, account)";
  return terms.length > 0 ? [...equalities, termsToSql(terms, text)] : equalities;
}

/** The SELECT of the rows behind a figure. */
export function rowsSql(selection: Selection, ...more: string[]): string {
  const conditions = [spanToSql(selection.span), ...listConditions(selection), ...more];
  return `SELECT * FROM metrics.transactions\nWHERE ${conditions.join('\n  AND ')}\nORDER BY date`;
}
