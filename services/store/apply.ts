/**
 * Applies events to the tables. For each key the write with the greatest (time, device) stands, and a deletion
 * is kept as a tombstone, so any order of delivery, with any repeats, gives the same rows.
 */
import type { DuckDBConnection } from '@duckdb/node-api';
import type { StoredEvent } from '../../lib/contracts/event-log.ts';
import type { Cursors, TableShape } from '../../lib/contracts/tables.ts';
import { withTransaction } from './database.ts';
import { growTable, tombstonesOf } from './shapes.ts';
import { conform, quoteName, quoteTable, quoteText, sameValues } from './sql.ts';

/** The last event applied from each log: to the given tables, or to any. */
export async function readCursors(connection: DuckDBConnection, tables?: string[]): Promise<Cursors> {
  const filter = tables ? `WHERE name IN (${tables.map(quoteText).join(', ')})` : '';
  const result = await connection.runAndReadAll(
    `SELECT log, max(seq) FROM internal.cursors ${filter} GROUP BY log ORDER BY log`,
  );
  return Object.fromEntries(result.getRows().map(([log, seq]) => [String(log), Number(seq)]));
}

/** The rows and the cursors move in one transaction. */
export async function applyEvents(connection: DuckDBConnection, events: StoredEvent[]): Promise<void> {
  // One merge for many events, since each merge scans the table.
  const groups = Map.groupBy(events, ({ header }) =>
    JSON.stringify([header.table, header.log, header.shape]),
  );
  await withTransaction(connection, async () => {
    for (const group of groups.values()) {
      const { table, shape, log } = (group[0] as StoredEvent).header;
      const grown = await growTable(connection, table, shape);
      const filled = group.filter(({ header }) => header.rows > 0);
      if (filled.length > 0)
        await mergeRows(connection, table, grown, selectLatestRows(filled, shape, grown));
      await connection.run(
        'INSERT INTO internal.cursors VALUES ($1, $2, $3) ON CONFLICT DO UPDATE SET seq = greatest(seq, excluded.seq)',
        [table, log, Math.max(...group.map(({ header }) => header.seq))],
      );
    }
  });
}

function selectLatestRows(events: StoredEvent[], written: TableShape, shape: TableShape): string {
  const selects = events.map(
    ({ header, payloadFile }) =>
      `SELECT ${conform(written, shape)}, _deleted, ${quoteText(header.device)} AS _device, ${header.time}::BIGINT AS _time
       FROM read_parquet(${quoteText(payloadFile)}, hive_partitioning = false)`,
  );
  const rows = `SELECT * FROM (${selects.join(' UNION ALL ')})`;
  // The events of one write never share a key, which saves a large import the sort.
  if (
    events
      .slice(0, -1)
      .every(({ header }, index) => header.more && events[index + 1]?.header.seq === header.seq + 1)
  )
    return rows;
  return `${rows} QUALIFY row_number() OVER (PARTITION BY ${shape.key.map(quoteName).join(', ')} ORDER BY _time DESC) = 1`;
}

async function mergeRows(
  connection: DuckDBConnection,
  table: string,
  shape: TableShape,
  rows: string,
): Promise<void> {
  const sameKey = sameValues(shape.key, 'held', 'incoming');
  const isNewer = '(incoming._time, incoming._device) > (held._time, held._device)';
  const upsert = (names: string[], insertWhen: string): string => {
    const columns = [...names, '_device', '_time'].map(quoteName);
    return `
      WHEN MATCHED AND ${isNewer} THEN UPDATE SET ${columns.map((name) => `${name} = incoming.${name}`).join(', ')}
      WHEN NOT MATCHED AND ${insertWhen} THEN
        INSERT (${columns.join(', ')}) VALUES (${columns.map((name) => `incoming.${name}`).join(', ')})`;
  };
  await connection.run(`
    MERGE INTO ${quoteTable(table)} AS held
    USING (
      SELECT * FROM (${rows}) AS incoming
      WHERE NOT EXISTS (SELECT 1 FROM ${tombstonesOf(table)} AS held WHERE ${sameKey} AND NOT ${isNewer})
    ) AS incoming ON ${sameKey}
    WHEN MATCHED AND ${isNewer} AND incoming._deleted THEN DELETE
    ${upsert(Object.keys(shape.columns), 'NOT incoming._deleted')}`);
  await connection.run(`
    MERGE INTO ${tombstonesOf(table)} AS held
    USING (SELECT * FROM (${rows}) WHERE _deleted) AS incoming ON ${sameKey}
    ${upsert(shape.key, 'true')}`);
}
