/**
 * A row that an import finds already stored leaves no trace in the log, so the import *claims* the version that it
 * agreed with. A claim is the `_time` and `_log` of the version's event, and a 64-bit `_hash` of its key. A null
 * hash claims all of the event's rows, so importing a file again costs a few bytes however long it is.
 */
import { randomUUID } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { DuckDBConnection } from '@duckdb/node-api';
import type { TableShape } from '../../../lib/contracts/tables.ts';
import { writeFileDurably } from '../../../lib/durable-file.ts';
import type { Proposal } from '../difference.ts';
import { keyToText } from '../forgetting/rules.ts';
import { readEntries } from '../ledger.ts';
import { isLasting, selectVersions } from '../payloads.ts';
import { readShapes, tombstonesOf } from '../shapes.ts';
import { quoteName, quoteTable, quoteText, sameValues } from '../sql.ts';
import type { ClaimFile } from './receipts.ts';

export const hashVersion = (shape: TableShape): string =>
  `md5_number_lower(_time::VARCHAR || ${keyToText(shape)})`;

export const selectClaims = (files: Pick<ClaimFile, 'path'>[]): string =>
  files.length === 0
    ? 'SELECT NULL::BIGINT AS _time, NULL::VARCHAR AS _log, NULL::UBIGINT AS _hash WHERE false'
    : `FROM read_parquet([${files.map(({ path }) => quoteText(path)).join(', ')}], hive_partitioning = false)`;

/** Needs the temporary tables `proposed` and `difference`. Gives nothing when the write agreed with no version. */
export async function stageClaims(
  connection: DuckDBConnection,
  { table, shape, mode }: Proposal,
  folder: string,
): Promise<string | undefined> {
  const versions = (from: string): string =>
    `SELECT ${shape.key.map(quoteName).join(', ')}, _time, _log FROM ${from} AS held`;
  const within = (other: string): string =>
    `EXISTS (SELECT 1 FROM ${other} AS other WHERE ${sameValues(shape.key, 'held', 'other')})`;
  const rows = `${versions(quoteTable(table))} WHERE ${within('proposed')} AND NOT ${within('difference')}`;
  const absences = `${versions(tombstonesOf(table))} WHERE NOT ${within(quoteTable(table))}`;
  const agreed = {
    merge: rows,
    replace: `${rows} UNION ALL ${absences} AND NOT ${within('proposed')}`,
    delete: `${absences} AND ${within('proposed')}`,
  }[mode];
  return stage(
    connection,
    `WITH agreed AS MATERIALIZED (${agreed}), whole AS (
       SELECT _time, _log, count() AS _rows FROM agreed GROUP BY ALL
       INTERSECT SELECT "time", log, sum("rows") FROM internal.events
       WHERE table_name = ${quoteText(table)} AND origin IS NULL GROUP BY ALL)
     SELECT _time, _log, NULL::UBIGINT AS _hash FROM whole
     UNION ALL SELECT _time, _log, ${hashVersion(shape)} FROM agreed ANTI JOIN whole USING (_time, _log)`,
    folder,
  ).then(({ path, claims }) => (claims > 0 ? path : undefined));
}

/** Removes the hashes of forgotten rows, against which a guessed key could be tested. */
export async function dropErasedClaims(
  connection: DuckDBConnection,
  files: ClaimFile[],
  folder: string,
): Promise<void> {
  for (const [table, shape] of await readShapes(connection)) {
    const claimed = files.filter((file) => file.table === table);
    const ofTable = `table_name = ${quoteText(table)}`;
    const erased = `SELECT "time", log FROM internal.events WHERE ${ofTable} AND kind = 'erased'`;
    if (claimed.length === 0 || (await connection.runAndReadAll(erased)).currentRowCount === 0) continue;
    const reissues = await readEntries(connection, `${ofTable} AND origin IS NOT NULL AND waiting IS NULL`);
    const hashes =
      reissues.length === 0
        ? selectClaims([])
        : `SELECT ${hashVersion(shape)} AS _hash FROM (${selectVersions(reissues, shape)})`;
    await connection.run(`CREATE OR REPLACE TEMP TABLE survivors AS SELECT _hash FROM (${hashes})`);
    try {
      for (const file of claimed) {
        const kept = `FROM (${selectClaims([file])})
          WHERE _hash IS NULL OR (_time, _log) NOT IN (${erased}) OR _hash IN (FROM survivors)`;
        try {
          writeFileDurably(file.path, await readFile((await stage(connection, kept, folder)).path));
        } catch (error) {
          // A damaged receipt may stop an undo, but not the store.
          if (!isLasting(error)) throw error;
        }
      }
    } finally {
      await connection.run('DROP TABLE temp.survivors');
    }
  }
}

async function stage(
  connection: DuckDBConnection,
  select: string,
  folder: string,
): Promise<{ path: string; claims: number }> {
  const path = join(folder, `${randomUUID()}.parquet`);
  const { rowsChanged } = await connection.run(
    `COPY (${select}) TO ${quoteText(path)} (FORMAT parquet, COMPRESSION zstd)`,
  );
  return { path, claims: rowsChanged };
}
