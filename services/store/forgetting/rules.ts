/**
 * The standing rules, which are the rows of `config.forgotten`. One act of forgetting has one `id`.
 *
 *   table_name  hash   covers
 *   a table     given  the key whose salted SHA-256 that is
 *   a table     null   all of the source's rows in that table
 *   null        null   all of the source; it also lets the keys of the source's earlier rules be written again
 *
 * A rule erases what was written without having seen it. It names no key, but a key that can be guessed can be
 * tested against its hash.
 */
import type { DuckDBConnection } from '@duckdb/node-api';
import type { TableShape } from '../../../lib/contracts/tables.ts';
import { quoteName, quoteText } from '../sql.ts';

export const rulesTable = 'config.forgotten';

export interface Rule {
  id: string;
  source: string;
  table: string | null;
  /** Null when the rule is not about keys. */
  salt: string | null;
  /** The table that holds its hashes. */
  storedIn: string;
  /** Null until it is in the log. */
  written: { log: string; seq: number; time: number } | null;
}

export async function readRules(connection: DuckDBConnection): Promise<Rule[]> {
  const result = await connection.runAndReadAll(`
    SELECT id, source, rules.table_name, salt, log, min(seq), min(_time)
    FROM (SELECT DISTINCT id, source, table_name, salt, _log, _time FROM ${rulesTable}) AS rules
    JOIN internal.events ON log = _log AND "time" = _time
    GROUP BY ALL ORDER BY ALL`);
  return result.getRows().map(([id, source, table, salt, log, seq, time]) => ({
    id: String(id),
    source: String(source),
    table: table?.toString() ?? null,
    salt: salt?.toString() ?? null,
    storedIn: rulesTable,
    written: { log: String(log), seq: Number(seq), time: Number(time) },
  }));
}

export function keyToText({ key }: TableShape): string {
  return `to_json([${key.map((name) => `${quoteName(name)}::VARCHAR`).join(', ')}])::VARCHAR`;
}

export function hashKey(shape: TableShape, salt: string): string {
  return `sha256(${quoteText(salt)} || ${keyToText(shape)})`;
}

/** Conditions on the rows of one table, one of which holds for each key that the rules name. */
export function matchKeys(rules: Rule[], shape: TableShape): string[] {
  const groups = Map.groupBy(rules, ({ salt, storedIn }) => `${salt}/${storedIn}`);
  return [...groups.values()].flatMap((group) => {
    const { salt, table, storedIn } = group[0] as Rule;
    if (salt === null || table === null) return [];
    const ids = group.map(({ id }) => quoteText(id)).join(', ');
    return `${hashKey(shape, salt)} IN (
      SELECT hash FROM ${storedIn} WHERE id IN (${ids}) AND table_name = ${quoteText(table)} AND hash IS NOT NULL)`;
  });
}

/** A condition on the rows that a pipe may not bring back. What is entered by hand again is meant. */
export function matchBarred(rules: Rule[], table: string, shape: TableShape): string | undefined {
  if (!table.startsWith('raw.')) return undefined;
  const isLifted = ({ source, written }: Rule): boolean =>
    rules.some(
      (whole) =>
        whole.table === null && whole.source === source && (whole.written?.time ?? 0) > (written?.time ?? 0),
    );
  return (
    matchKeys(
      rules.filter((rule) => rule.table === table && !isLifted(rule)),
      shape,
    ).join(' OR ') || undefined
  );
}
