/**
 * Applies events to the tables. For each key the write with the greatest (time, device, log) stands, and a
 * deletion is kept as a tombstone, so any order of delivery, with any repeats, gives the same rows.
 * An event that can never be applied is set aside with its reason, and its cursor moves all the same.
 */
import type { DuckDBConnection } from '@duckdb/node-api';
import type { LoggedEvent, StoredEvent } from '../../lib/contracts/event-log.ts';
import type { TableShape } from '../../lib/contracts/tables.ts';
import { ShenasError } from '../../lib/errors.ts';
import { withTransaction } from './database.ts';
import { eventToEntry, readEntries, recordEvents, type Entry } from './ledger.ts';
import {
  findMisshapen,
  isLasting,
  isReadable,
  newestFirst,
  selectVersions,
  stampColumns,
} from './payloads.ts';
import { growTable, readShapes, tombstonesOf, widenShape } from './shapes.ts';
import { quoteName, quoteTable, quoteText, sameValues } from './sql.ts';

/** The rows and the cursors move in one transaction. */
export async function applyEvents(connection: DuckDBConnection, delivered: LoggedEvent[]): Promise<void> {
  const events = [
    ...new Map(delivered.map((event) => [`${event.header.log}/${event.header.seq}`, event])).values(),
  ];
  const eventByEntry = new Map(events.filter(holdsRows).map((event) => [eventToEntry(event), event]));
  const entries = [...eventByEntry.keys()];

  const applyWithout = (unreadable: Entry[]): Promise<void> =>
    withTransaction(connection, async () => {
      const { shapeByTable, reasonByEvent } = await growTables(connection, events);
      for (const event of events) {
        if (event.kind === 'unknown') reasonByEvent.set(event, 'written by a newer release of shenas');
      }
      const fit: StoredEvent[] = [];
      for (const [entry, event] of eventByEntry) {
        if (unreadable.includes(entry)) reasonByEvent.set(event, `unreadable rows for ${entry.table}`);
        if (!reasonByEvent.has(event)) fit.push(event);
      }
      // One merge for many events, since each merge scans the table.
      for (const [table, shape] of shapeByTable) {
        const group = fit.filter(({ header }) => header.table === table);
        if (group.length > 0) await mergeRows(connection, group.map(eventToEntry), shape, isOneWrite(group));
      }
      await recordEvents(connection, events, reasonByEvent);
    });

  try {
    await applyWithout(await findMisshapen(connection, entries));
  } catch (error) {
    if (!isLasting(error)) throw error;
    const unreadable: Entry[] = [];
    for (const entry of entries) if (!(await isReadable(connection, entry))) unreadable.push(entry);
    await applyWithout(unreadable);
  }
}

/** Makes the tables fit the events. Of two keys for a new table, the older stands. Needs a transaction. */
export async function growTables(
  connection: DuckDBConnection,
  events: LoggedEvent[],
): Promise<{ shapeByTable: Map<string, TableShape>; reasonByEvent: Map<LoggedEvent, string> }> {
  const storedByTable = await readShapes(connection);
  const shapeByTable = new Map<string, TableShape>();
  const reasonByEvent = new Map<LoggedEvent, string>();
  const oldestFirst = events.toSorted(
    ({ header: a }, { header: b }) => a.time - b.time || (a.device + a.log < b.device + b.log ? -1 : 1),
  );
  for (const event of oldestFirst) {
    if (event.kind !== 'rows' && event.kind !== 'erased') continue;
    const { table, shape } = event.header;
    try {
      shapeByTable.set(table, widenShape(table, shapeByTable.get(table) ?? storedByTable.get(table), shape));
    } catch (error) {
      if (!(error instanceof ShenasError)) throw error;
      if (event.kind === 'rows') reasonByEvent.set(event, `another key for ${table}`);
    }
  }
  for (const [table, shape] of shapeByTable) {
    const stored = storedByTable.get(table);
    await growTable(connection, table, stored, shape);
    const floatBecameText = Object.entries(shape.columns).some(
      ([name, type]) => type === 'text' && stored?.columns[name] === 'float',
    );
    if (floatBecameText) await refill(connection, table, shape);
  }
  return { shapeByTable, reasonByEvent };
}

/** An integer that has been a float would read "1.0" here, and "1" on a device that met the text first. */
async function refill(connection: DuckDBConnection, table: string, shape: TableShape): Promise<void> {
  const entries = await readEntries(connection, `table_name = ${quoteText(table)} AND waiting IS NULL`);
  await connection.run(`DELETE FROM ${quoteTable(table)}; DELETE FROM ${tombstonesOf(table)}`);
  if (entries.length > 0) await mergeRows(connection, entries, shape, false);
}

function holdsRows(event: LoggedEvent): event is StoredEvent {
  return event.kind === 'rows' && event.header.rows > 0;
}

/** The events of one write never share a key, which saves a large import the sort. */
function isOneWrite(events: StoredEvent[]): boolean {
  return events.every(({ header }, index) => {
    const next = events[index + 1]?.header;
    return (
      !header.origin && (!next || (header.more && next.log === header.log && next.seq === header.seq + 1))
    );
  });
}

async function isUnwritten(connection: DuckDBConnection, table: string): Promise<boolean> {
  const any = `SELECT 1 FROM ${quoteTable(table)} UNION ALL SELECT 1 FROM ${tombstonesOf(table)} LIMIT 1`;
  return (await connection.runAndReadAll(any)).currentRowCount === 0;
}

async function mergeRows(
  connection: DuckDBConnection,
  entries: Entry[],
  shape: TableShape,
  keysAreUnique: boolean,
): Promise<void> {
  const { table } = entries[0] as Entry;
  const latest = `QUALIFY row_number() OVER (PARTITION BY ${shape.key.map(quoteName).join(', ')} ORDER BY ${newestFirst}) = 1`;
  const versions = selectVersions(entries, shape);
  const sameKey = sameValues(shape.key, 'held', 'incoming');
  const stamp = (side: string): string => `(${stampColumns.map((name) => `${side}.${name}`).join(', ')})`;
  const isNewer = `${stamp('incoming')} > ${stamp('held')}`;
  const upsert = (names: string[], insertWhen: string): string => {
    const columns = [...names, ...stampColumns].map(quoteName);
    return `
      WHEN MATCHED AND ${isNewer} THEN UPDATE SET ${columns.map((name) => `${name} = incoming.${name}`).join(', ')}
      WHEN NOT MATCHED AND ${insertWhen} THEN
        INSERT (${columns.join(', ')}) VALUES (${columns.map((name) => `incoming.${name}`).join(', ')})`;
  };
  const incoming = `(SELECT * FROM (${versions}) ${keysAreUnique ? '' : latest}) AS incoming`;
  if (await isUnwritten(connection, table)) {
    // As on a first import or a new device. MERGE would take nearly twice as long.
    await connection.run(`
      INSERT INTO ${quoteTable(table)} BY NAME SELECT * EXCLUDE (_deleted, _seq, _entry) FROM ${incoming} WHERE NOT _deleted`);
  } else
    await connection.run(`
    MERGE INTO ${quoteTable(table)} AS held
    USING (
      SELECT * FROM ${incoming}
      WHERE NOT EXISTS (SELECT 1 FROM ${tombstonesOf(table)} AS held WHERE ${sameKey} AND NOT ${isNewer})
    ) AS incoming ON ${sameKey}
    WHEN MATCHED AND ${isNewer} AND incoming._deleted THEN DELETE
    ${upsert(Object.keys(shape.columns), 'NOT incoming._deleted')}`);
  await connection.run(`
    MERGE INTO ${tombstonesOf(table)} AS held
    USING (SELECT * FROM (${versions}) WHERE _deleted ${latest}) AS incoming ON ${sameKey}
    ${upsert(shape.key, 'true')}`);
}
