/** SQL shared by the kinds of rows that have an id. */
import { textToSql } from '@shenas/sdk/browser';
import type { Item, Kind } from './item.ts';

export interface Row {
  id: string;
  source: string;
  source_device: string | null;
}

export interface ListedRow extends Row {
  corrected: boolean;
  hidden: boolean;
}

/** A day's rows, and those that the person has hidden, which must be found to be shown again. */
export function dayRowsSql({ name, table }: Kind, date: string, order: string): string {
  return `FROM (
    SELECT *, false AS hidden FROM metrics.${table} WHERE date = DATE '${date}'
    UNION ALL BY NAME
    SELECT held.*, true AS corrected, true AS hidden FROM metrics.${table}_all AS held
    SEMI JOIN canonical.${name}_corrections ON field = 'hidden' AND row_source = held.source AND row_id = held.id
    WHERE date = DATE '${date}'
  ) ORDER BY ${order}, source, id`;
}

export function copiesSql({ kind: { name, table }, source, id }: Item): string {
  return `WITH copies AS MATERIALIZED (FROM metrics.${name}_copies)
    SELECT held.*, copies.source = standing_source AND copies.id = standing_id AS counts FROM copies
    SEMI JOIN (FROM copies WHERE source = ${textToSql(source)} AND id = ${textToSql(id)})
      USING (standing_source, standing_id)
    JOIN metrics.${table}_all AS held USING (source, id) ORDER BY counts DESC, preference`;
}
