/** Reads payloads as rows, and tells a payload that will never be readable from a passing fault. */
import type { DuckDBConnection } from '@duckdb/node-api';
import type { TableShape } from '../../lib/contracts/tables.ts';
import { messageOf } from '../../lib/errors.ts';
import type { Entry } from './ledger.ts';
import { conform, quoteText, sqlTypeByColumnType } from './sql.ts';

/** The order of writes: the greatest stands. Copies of a home share a device id, but never a log. */
export const stampColumns = ['_time', '_device', '_log'];
export const newestFirst = stampColumns.map((name) => `${name} DESC`).join(', ');

const columnsBySignature = new Map<string, string>();

/**
 * A SELECT of the entries' rows in the given shape, with `_deleted`, the stamp and the `_seq` of their origin,
 * and `_entry`, an index into `entries`, which must not be empty.
 */
export function selectVersions(entries: Entry[], shape: TableShape): string {
  const groups = Map.groupBy(entries.entries(), ([, entry]) => JSON.stringify(entry.shape));
  const selects = [...groups.values()].map((group) => {
    const stamps = group.map(([index, { payloadFile, origin }]) => ({
      _file: payloadFile,
      _time: origin.time,
      _device: origin.device,
      _log: origin.log,
      _seq: origin.seq,
      _entry: index,
    }));
    const types = `[{"_file":"VARCHAR","_time":"BIGINT","_device":"VARCHAR","_log":"VARCHAR","_seq":"BIGINT","_entry":"INTEGER"}]`;
    return `
      SELECT ${conform(group[0]?.[1].shape, shape)}, _deleted IS TRUE AS _deleted, _time, _device, _log, _seq, _entry
      FROM read_parquet(${listFiles(group.map(([, entry]) => entry))}, hive_partitioning = false, filename = '_file')
      JOIN (SELECT unnest(from_json(${quoteText(JSON.stringify(stamps))}, '${types}'), recursive := true)) USING (_file)`;
  });
  return selects.join(' UNION ALL ');
}

/**
 * The entries whose columns are not those of their shape. DuckDB would read a list of files by the types of
 * the first, so one such payload could alter the values of the rest.
 */
export async function findMisshapen(connection: DuckDBConnection, entries: Entry[]): Promise<Entry[]> {
  if (entries.length === 0) return [];
  const result = await connection.runAndReadAll(`
    SELECT file_name, to_json(list((name, type, num_children, converted_type, logical_type, scale, precision) ORDER BY column_id))
    FROM parquet_schema(${listFiles(entries)}) GROUP BY file_name`);
  const columnsByFile = new Map<string, string>();
  for (const [file = '', signature = ''] of result.getRows().map((row) => row.map(String))) {
    const columns = columnsBySignature.get(signature) ?? (await describe(connection, file));
    columnsBySignature.set(signature, columns);
    columnsByFile.set(file, columns);
  }
  return entries.filter(({ payloadFile, shape }) => {
    const declared = Object.entries(shape.columns).map(
      ([name, type]) => `${name} ${sqlTypeByColumnType[type]}`,
    );
    return columnsByFile.get(payloadFile) !== [...declared, '_deleted BOOLEAN'].sort().join();
  });
}

/** Reads every value of one payload. */
export async function isReadable(connection: DuckDBConnection, entry: Entry): Promise<boolean> {
  try {
    if ((await findMisshapen(connection, [entry])).length > 0) return false;
    await connection.run(`SELECT max(hash(COLUMNS(*))) FROM (${selectVersions([entry], entry.shape)})`);
    return true;
  } catch (error) {
    if (isLasting(error)) return false;
    throw error;
  }
}

/** What the bytes of a payload can cause, as against the disk, the memory or a file that has gone. */
export function isLasting(error: unknown): boolean {
  return /^(Invalid|Invalid Input|Conversion|Binder|Not implemented|Out of Range|Serialization) Error|^IO Error.*corrupt/i.test(
    messageOf(error),
  );
}

async function describe(connection: DuckDBConnection, file: string): Promise<string> {
  const result = await connection.runAndReadAll(
    `DESCRIBE FROM read_parquet(${quoteText(file)}, hive_partitioning = false)`,
  );
  return result
    .getRows()
    .map(
      ([name, type]) => `${String(name)} ${String(type).replace('TIMESTAMP WITH TIME ZONE', 'TIMESTAMPTZ')}`,
    )
    .sort()
    .join();
}

function listFiles(entries: Entry[]): string {
  return `[${[...new Set(entries.map(({ payloadFile }) => quoteText(payloadFile)))].join(', ')}]`;
}
