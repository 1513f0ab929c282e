/** Traces a row to the log. Its stamp names a log and a time, and no two events of one log share a time. */
import type { DuckDBConnection } from '@duckdb/node-api';
import type { Provenance, StoredRow } from '../../lib/contracts/provenance.ts';
import { ShenasError } from '../../lib/errors.ts';
import { ownerOf, readLoggedSources } from './forgetting/sources.ts';
import { requireShape } from './proposals.ts';
import { readShapes } from './shapes.ts';
import { quoteName, quoteTable, sqlTypeByColumnType } from './sql.ts';

export async function traceRow(connection: DuckDBConnection, { table, key }: StoredRow): Promise<Provenance> {
  const shape = await requireShape(connection, table);
  if (Object.keys(key).toSorted().join() !== shape.key.toSorted().join())
    throw new ShenasError('invalid', `The key of ${table} is ${shape.key.join(', ')}. Give just those.`);

  const matches = shape.key.map((name, index) => {
    const value = `TRY_CAST($${index + 1} AS ${sqlTypeByColumnType[shape.columns[name] ?? 'text']})`;
    return `(${quoteName(name)} = ${value} OR (${quoteName(name)} IS NULL AND $${index + 1} IS NULL))`;
  });
  // A row that was issued again after an erasure keeps its first stamp, and so leads to its first event.
  const result = await connection.runAndReadAll(
    `SELECT log, seq, device, "time", transform FROM internal.events
     JOIN (SELECT _log, _time FROM ${quoteTable(table)} WHERE ${matches.join(' AND ')}) ON log = _log AND "time" = _time`,
    shape.key.map((name) => key[name] ?? null),
  );
  const [log, seq, device, time, name] = result.getRows()[0] ?? [];
  if (log === undefined)
    throw new ShenasError('not-found', `${table} has no row with that key. It may have been deleted.`);

  const [source, into] = typeof name === 'string' ? name.split('/') : [];
  return {
    log: String(log),
    seq: Number(seq),
    device: String(device),
    writtenAt: new Date(Number(time) / 1000).toISOString(),
    transform: source ? `${source}/${into}` : null,
    rawTables: source ? await listRawTables(connection, source) : [],
  };
}

async function listRawTables(connection: DuckDBConnection, source: string): Promise<Provenance['rawTables']> {
  const sources = await readLoggedSources(connection);
  return [...(await readShapes(connection))]
    .filter(([table]) => ownerOf(table, sources) === source)
    .map(([table, { columns }]) => ({
      table,
      dateColumns: Object.keys(columns).filter((name) => columns[name] === 'date'),
    }));
}
