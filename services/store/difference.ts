/** Finds what a write would change, and stages just that as Parquet payloads. Alters no stored table. */
import { randomUUID } from 'node:crypto';
import { rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { DuckDBConnection } from '@duckdb/node-api';
import type { TableWrite, WriteReport } from '../../lib/contracts/store.ts';
import type { TableShape } from '../../lib/contracts/tables.ts';
import { ShenasError } from '../../lib/errors.ts';
import { stageClaims } from './importing/claims.ts';
import { countByFile, noCounts } from './importing/file-counts.ts';
import { runUntil } from './plugin-select.ts';
import { readShape, widenShape } from './shapes.ts';
import { conform, quoteName, quoteTable, quoteText, sameValues } from './sql.ts';

export interface Proposal {
  table: string;
  shape: TableShape;
  mode: TableWrite['mode'];
  /** A SELECT with the columns of `shape`. */
  rows: string;
  /** Known to hold no rows. Most files fill only some of their pipe's tables. */
  empty?: boolean;
  /** Derived rows replace those of one source only. */
  derivedFor?: string;
  /** Names the plugin's SELECT that gives the rows, which may not repeat a key. */
  selectedBy?: string;
  /** Ends the computing of `rows`. */
  signal?: AbortSignal;
  /** A condition on the rows to leave out. */
  barred?: string;
  /** To be counted apart. `rows` names each row's `_file`. */
  files?: string[];
  /** Rows to compare with in place of the stored ones. */
  instead?: { shape: TableShape; rows: string };
  /** Also stages what the write's receipt must hold. */
  withClaims?: boolean;
}

export interface Difference {
  shape: TableShape;
  report: WriteReport;
  payloads: { stagedFile: string; rows: number }[];
  claims?: string;
}

const payloadRows = 200_000;
const payloadBytes = 4 * 1024 * 1024;

export async function stageDifference(
  connection: DuckDBConnection,
  proposal: Proposal,
  folder: string,
): Promise<Difference> {
  const { table, mode, files, barred } = proposal;
  const stored = proposal.instead?.shape ?? (await readShape(connection, table));
  const shape = widenShape(table, stored, proposal.shape);
  if (proposal.empty && mode !== 'replace' && isDeepStrictEqual(stored, shape)) {
    const report = {
      table,
      added: 0,
      changed: 0,
      deleted: 0,
      ...(files && { files: files.map(() => noCounts) }),
    };
    return { shape, report, payloads: [] };
  }
  const held = selectHeld(proposal, stored, shape);
  const isGroup = files !== undefined && files.length > 1;
  try {
    await runUntil(
      connection,
      `CREATE OR REPLACE TEMP TABLE proposed AS SELECT ${conform(proposal.shape, shape)} ${isGroup ? ', _file' : ''} FROM (${proposal.rows})`,
      proposal.signal,
    );
    const byFile = isGroup ? await countByFile(connection, { files, shape, held, barred }) : undefined;
    const forgotten = barred ? (await connection.run(`DELETE FROM proposed WHERE ${barred}`)).rowsChanged : 0;
    const repeated = await dropRepeatedKeys(connection, proposal);
    await connection.run(`CREATE OR REPLACE TEMP TABLE difference AS ${selectDifference(mode, held, shape)}`);
    const counts = await connection.runAndReadAll(`
      SELECT count() FILTER (_change = 'added'), count() FILTER (_change = 'changed'), count() FILTER (_change = 'deleted'),
        (SELECT count() FROM proposed)
      FROM difference`);
    const [added = 0, changed = 0, deleted = 0, given = 0] = counts.getRows().flat().map(Number);
    const total = added + changed + deleted;
    const unchanged = given - added - changed;
    const report: WriteReport = {
      table,
      added,
      changed,
      deleted,
      ...(forgotten > 0 && { forgotten }),
      ...(files && { files: byFile ?? [{ added, changed, unchanged, forgotten, repeated }] }),
    };
    const mayAgree = stored && (unchanged > 0 || mode !== 'merge');
    const claims =
      proposal.withClaims && mayAgree ? await stageClaims(connection, proposal, folder) : undefined;

    const payloads = await stageAll(connection, folder, total);
    // A new table or column is a change too, with or without rows.
    if (total === 0 && !isDeepStrictEqual(stored, shape))
      payloads.push(...(await stageRange(connection, folder, 0, 0)));
    return { shape, report, payloads, claims };
  } finally {
    await connection.run('DROP TABLE IF EXISTS temp.proposed; DROP TABLE IF EXISTS temp.difference');
  }
}

/** Stages a SELECT of the shape's columns and `_deleted` as it is, whatever is stored. */
export async function stageRows(
  connection: DuckDBConnection,
  { shape, rows }: { shape: TableShape; rows: string },
  folder: string,
): Promise<Difference['payloads']> {
  try {
    await connection.run(`
      CREATE OR REPLACE TEMP TABLE difference AS
      SELECT ${conform(shape, shape)}, if(_deleted, 'deleted', 'changed') AS _change
      FROM (${rows}) ORDER BY ${shape.key.map(quoteName).join(', ')}`);
    const total = Number((await connection.runAndReadAll('SELECT count() FROM difference')).value(0, 0));
    return await stageAll(connection, folder, total);
  } finally {
    await connection.run('DROP TABLE IF EXISTS temp.difference');
  }
}

async function dropRepeatedKeys(
  connection: DuckDBConnection,
  { table, shape, selectedBy }: Proposal,
): Promise<number> {
  const key = shape.key.map(quoteName).join(', ');
  // Few keys repeat, and grouping by hashes finds the suspects in a fraction of the time and memory.
  const suspects = `SELECT hash(${key}) AS _hash FROM proposed GROUP BY _hash HAVING count() > 1`;
  const { rowsChanged } = await connection.run(`
    DELETE FROM proposed USING (
      SELECT ${key}, max(rowid) AS _last FROM proposed WHERE hash(${key}) IN (${suspects}) GROUP BY ALL HAVING count() > 1
    ) AS repeated
    WHERE ${sameValues(shape.key, 'proposed', 'repeated')} AND proposed.rowid < repeated._last`);
  if (rowsChanged > 0 && selectedBy) {
    const message = `${selectedBy} gives several rows of ${table} the same (${shape.key.join(', ')}).`;
    throw new ShenasError('invalid', `${message} Group its rows by that key.`);
  }
  return rowsChanged;
}

function selectHeld(
  { table, derivedFor, instead }: Proposal,
  stored: TableShape | undefined,
  shape: TableShape,
): string {
  const scope = derivedFor ? `WHERE source = ${quoteText(derivedFor)}` : '';
  const from = instead ? `(${instead.rows})` : quoteTable(table);
  return `(SELECT ${conform(stored, shape)}, true AS _held ${stored ? `FROM ${from} ${scope}` : 'WHERE false'}) AS held`;
}

function selectDifference(mode: Proposal['mode'], held: string, shape: TableShape): string {
  const columns = Object.keys(shape.columns).map((name) => `proposed.${quoteName(name)}`);
  const sameKey = sameValues(shape.key, 'held', 'proposed');
  const written = `
    SELECT ${columns.join(', ')}, if(_held, 'changed', 'added') AS _change FROM proposed LEFT JOIN ${held} ON ${sameKey}
    WHERE _held IS NULL OR NOT (${sameValues(Object.keys(shape.columns), 'held', 'proposed')})`;
  // A deletion carries the key alone, so the log does not repeat what the person removed.
  const keyOnly = { ...shape, columns: Object.fromEntries(shape.key.map((name) => [name, 'text' as const])) };
  const deleted = (join: 'SEMI' | 'ANTI'): string =>
    `SELECT ${conform(keyOnly, shape)}, 'deleted' AS _change FROM ${held} ${join} JOIN proposed ON ${sameKey}`;
  const select = {
    merge: written,
    replace: `${written} UNION ALL ${deleted('ANTI')}`,
    delete: deleted('SEMI'),
  }[mode];
  // Sorted rows compress far better.
  return `SELECT * FROM (${select}) ORDER BY ${shape.key.map(quoteName).join(', ')}`;
}

async function stageAll(
  connection: DuckDBConnection,
  folder: string,
  total: number,
): Promise<Difference['payloads']> {
  const payloads: Difference['payloads'] = [];
  for (let from = 0; from < total; from += payloadRows) {
    payloads.push(...(await stageRange(connection, folder, from, Math.min(from + payloadRows, total))));
  }
  return payloads;
}

async function stageRange(
  connection: DuckDBConnection,
  folder: string,
  from: number,
  to: number,
): Promise<Difference['payloads']> {
  const stagedFile = join(folder, `${randomUUID()}.parquet`);
  await connection.run(`
    COPY (SELECT * EXCLUDE (_change), _change = 'deleted' AS _deleted FROM difference WHERE rowid >= ${from} AND rowid < ${to})
    TO ${quoteText(stagedFile)} (FORMAT parquet, COMPRESSION zstd, PARQUET_VERSION v2)`);
  if (to - from <= 1 || (await stat(stagedFile)).size <= payloadBytes)
    return [{ stagedFile, rows: to - from }];
  await rm(stagedFile);
  const middle = Math.floor((from + to) / 2);
  return [
    ...(await stageRange(connection, folder, from, middle)),
    ...(await stageRange(connection, folder, middle, to)),
  ];
}
