/** `internal.events`: a row for every event that the store has been through, whatever came of it. */
import type { DuckDBConnection } from '@duckdb/node-api';
import type { Change, LoggedEvent } from '../../lib/contracts/event-log.ts';
import type { Cursors, TableShape } from '../../lib/contracts/tables.ts';
import { quoteText } from './sql.ts';

/** Who wrote an event's rows, and knowing what. For reissued rows, that is the event that first held them. */
export type Origin = NonNullable<Change['origin']>;

/** An event whose payload counts, or would if it could be applied. */
export interface Entry {
  log: string;
  seq: number;
  table: string;
  shape: TableShape;
  rows: number;
  origin: Origin;
  derived: Change['derived'] | null;
  payloadFile: string;
  /** Why it was set aside. */
  waiting: string | null;
}

const typeByColumn = {
  log: 'VARCHAR',
  seq: 'BIGINT',
  kind: 'VARCHAR',
  table_name: 'VARCHAR',
  device: 'VARCHAR',
  time: 'BIGINT',
  rows: 'BIGINT',
  seen: 'VARCHAR',
  shape: 'VARCHAR',
  transform: 'VARCHAR',
  inputs: 'VARCHAR',
  origin: 'VARCHAR',
  payload_file: 'VARCHAR',
  waiting: 'VARCHAR',
};

export const ledgerLayout = `CREATE TABLE internal.events (${Object.entries(typeByColumn)
  .map(([name, type]) => `"${name}" ${type}`)
  .join(', ')})`;

export function eventToEntry({ header, payloadFile }: Extract<LoggedEvent, { kind: 'rows' }>): Entry {
  const { log, seq, table, shape, rows, device, time, seen, derived = null } = header;
  const origin = header.origin ?? { log, seq, device, time, seen };
  return { log, seq, table, shape, rows, origin, derived, payloadFile, waiting: null };
}

export function hasSeen(origin: Origin, { log, seq }: { log: string; seq: number }): boolean {
  return origin.log === log ? origin.seq > seq : (origin.seen[log] ?? 0) >= seq;
}

/** The last event applied from each log: to the given tables, or of any kind. */
export async function readCursors(connection: DuckDBConnection, tables?: string[]): Promise<Cursors> {
  const filter = tables ? `WHERE table_name IN (${tables.map(quoteText).join(', ')})` : '';
  const result = await connection.runAndReadAll(
    `SELECT log, max(seq) FROM internal.events ${filter} GROUP BY log ORDER BY log`,
  );
  return Object.fromEntries(result.getRows().map(([log, seq]) => [String(log), Number(seq)]));
}

/** A condition on `internal.events`. */
export function isAfter(cursors: Cursors): string {
  const cases = Object.entries(cursors).map(([log, seq]) => `WHEN ${quoteText(log)} THEN ${seq}`);
  return cases.length === 0 ? 'true' : `seq > CASE log ${cases.join(' ')} ELSE 0 END`;
}

/** The events that hold rows and meet a condition on `internal.events`. */
export async function readEntries(connection: DuckDBConnection, condition: string): Promise<Entry[]> {
  const result = await connection.runAndReadAll(`
    SELECT json_object(
      'log', log, 'seq', seq, 'table', table_name, 'shape', shape::JSON, 'rows', "rows",
      'origin', coalesce(origin::JSON, json_object('log', log, 'seq', seq, 'device', device, 'time', "time", 'seen', seen::JSON)),
      'derived', if(transform IS NULL, NULL, json_object('transform', transform, 'inputs', inputs::JSON)),
      'payloadFile', payload_file, 'waiting', waiting)
    FROM internal.events WHERE kind = 'rows' AND "rows" > 0 AND (${condition}) ORDER BY log, seq`);
  return result.getRows().map(([json]) => JSON.parse(String(json)) as Entry);
}

export async function readWaiting(
  connection: DuckDBConnection,
): Promise<{ reason: string; events: number }[]> {
  const result = await connection.runAndReadAll(
    'SELECT waiting, count() FROM internal.events WHERE waiting IS NOT NULL GROUP BY ALL ORDER BY ALL',
  );
  return result.getRows().map(([reason, events]) => ({ reason: String(reason), events: Number(events) }));
}

export async function recordEvents(
  connection: DuckDBConnection,
  events: LoggedEvent[],
  reasonByEvent: Map<LoggedEvent, string>,
): Promise<void> {
  const records = events.map((event) => {
    const { log, seq, device, time } = event.header;
    const place = { log, seq, kind: event.kind, device, time, waiting: reasonByEvent.get(event) };
    if (event.kind !== 'rows' && event.kind !== 'erased') return place;
    const { table, rows, seen, shape, derived, origin } = event.header;
    return {
      ...place,
      table_name: table,
      rows,
      seen: JSON.stringify(seen),
      shape: JSON.stringify(shape),
      transform: derived?.transform,
      inputs: JSON.stringify(derived?.inputs),
      origin: JSON.stringify(origin),
      payload_file: event.kind === 'rows' ? event.payloadFile : null,
    };
  });
  await connection.run(
    `INSERT INTO internal.events
     FROM (SELECT unnest(from_json($1, ${quoteText(JSON.stringify([typeByColumn]))}), recursive := true))
     ANTI JOIN internal.events USING (log, seq)`,
    [JSON.stringify(records)],
  );
}
