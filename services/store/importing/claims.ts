/**
 * A row that an import finds already stored leaves no trace in the log, so the import *claims* the version that it
 * agreed with. A claim is the `_time` and `_log` of the version's event, and a 64-bit `_hash` of its key. A null
 * hash claims all of the event's rows but those that the same file lists as `_except`. So a file that repeats an
 * earlier one, wholly or nearly, costs a few bytes however long it is.
 */
import { randomUUID } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { DuckDBConnection } from '@duckdb/node-api';
import type { TableShape } from '../../../lib/contracts/tables.ts';
import { writeFileDurably } from '../../../lib/durable-file.ts';
import type { Proposal } from '../difference.ts';
import { keyToText } from '../forgetting/rules.ts';
import { readEntries, type Entry } from '../ledger.ts';
import { isLasting, selectVersions } from '../payloads.ts';
import { readShapes, tombstonesOf } from '../shapes.ts';
import { quoteName, quoteTable, quoteText, sameValues } from '../sql.ts';
import type { ClaimFile } from './receipts.ts';

export const hashVersion = (shape: TableShape): string =>
  `md5_number_lower(_time::VARCHAR || ${keyToText(shape)})`;

export const selectClaims = (files: Pick<ClaimFile, 'path'>[]): string =>
  files.length === 0
    ? 'SELECT NULL::BIGINT AS _time, NULL::VARCHAR AS _log, NULL::UBIGINT AS _hash, false AS _except WHERE false'
    : `FROM read_parquet([${files.map(({ path }) => quoteText(path)).join(', ')}], hive_partitioning = false)`;

/** A condition on versions that have `_time`, `_log` and `_hash`. */
export function matchClaimed(files: Pick<ClaimFile, 'path'>[]): string {
  const claims = `(${selectClaims(files)})`;
  const whole = `SELECT _time, _log, count() AS _files FROM ${claims} WHERE _hash IS NULL GROUP BY ALL`;
  const exceptedByAll = `
    SELECT _time, _log, _hash FROM ${claims} JOIN (${whole}) USING (_time, _log)
    WHERE _except GROUP BY _time, _log, _hash, _files HAVING count() = _files`;
  return `(
    (_time, _log, _hash) IN (SELECT _time, _log, _hash FROM ${claims} WHERE _hash IS NOT NULL AND NOT _except)
    OR (_time, _log) IN (SELECT _time, _log FROM (${whole})) AND (_time, _log, _hash) NOT IN (${exceptedByAll}))`;
}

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
  const entries = await readEntries(connection, `table_name = ${quoteText(table)} AND waiting IS NULL`);
  await connection.run(`CREATE OR REPLACE TEMP TABLE agreed AS ${agreed}`);
  try {
    const { path, claims } = await stage(
      connection,
      await selectShortest(connection, entries, shape),
      folder,
    );
    return claims > 0 ? path : undefined;
  } finally {
    await connection.run('DROP TABLE temp.agreed');
  }
}

/** For each event, lists the versions that are in `agreed` or those that are not, whichever are fewer. */
async function selectShortest(
  connection: DuckDBConnection,
  entries: Entry[],
  shape: TableShape,
): Promise<string> {
  const entriesByWrite = Map.groupBy(entries, ({ origin }) => `${origin.time}/${origin.log}`);
  const counts = await connection.runAndReadAll(
    `SELECT _time || '/' || _log, count() FROM agreed GROUP BY _time, _log`,
  );
  const claimedWhole: Entry[] = [];
  const withExceptions: Entry[] = [];
  for (const [write, agreed] of counts.getRows()) {
    const written = entriesByWrite.get(String(write)) ?? [];
    const share = Number(agreed) / written.reduce((sum, { rows }) => sum + rows, 0);
    if (share > 0.5) claimedWhole.push(...written);
    if (share > 0.5 && share < 1) withExceptions.push(...written);
  }
  const stamps = JSON.stringify(claimedWhole.map(({ origin }) => ({ _time: origin.time, _log: origin.log })));
  const whole = `SELECT DISTINCT unnest(from_json(${quoteText(stamps)}, '[{"_time":"BIGINT","_log":"VARCHAR"}]'), recursive := true)`;
  const selects = [
    `SELECT _time, _log, NULL::UBIGINT AS _hash, false AS _except FROM (${whole})`,
    `SELECT _time, _log, ${hashVersion(shape)}, false FROM agreed ANTI JOIN (${whole}) USING (_time, _log)`,
  ];
  if (withExceptions.length > 0) {
    selects.push(`
      SELECT DISTINCT _time, _log, ${hashVersion(shape)}, true FROM (${selectVersions(withExceptions, shape)}) AS logged
      ANTI JOIN agreed ON ${sameValues([...shape.key, '_time', '_log'], 'logged', 'agreed')}`);
  }
  return selects.join(' UNION ALL ');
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
