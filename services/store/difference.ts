/** Finds what a write would change, and stages just that as Parquet payloads. Alters no stored table. */
import { randomUUID } from 'node:crypto';
import { rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { DuckDBConnection } from '@duckdb/node-api';
import type { TableWrite, WriteReport } from '../../lib/contracts/store.ts';
import type { TableShape } from '../../lib/contracts/tables.ts';
import { ShenasError } from '../../lib/errors.ts';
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
}

export interface Difference {
  shape: TableShape;
  report: WriteReport;
  payloads: { stagedFile: string; rows: number }[];
}

const payloadRows = 200_000;
const payloadBytes = 4 * 1024 * 1024;

export async function stageDifference(
  connection: DuckDBConnection,
  proposal: Proposal,
  folder: string,
): Promise<Difference> {
  const { table } = proposal;
  const stored = await readShape(connection, table);
  const shape = widenShape(table, stored, proposal.shape);
  if (proposal.empty && proposal.mode !== 'replace' && isDeepStrictEqual(stored, shape)) {
    return { shape, report: { table, added: 0, changed: 0, deleted: 0 }, payloads: [] };
  }
  try {
    await runUntil(
      connection,
      `CREATE OR REPLACE TEMP TABLE proposed AS SELECT ${conform(proposal.shape, shape)} FROM (${proposal.rows})`,
      proposal.signal,
    );
    if (proposal.barred) await connection.run(`DELETE FROM proposed WHERE ${proposal.barred}`);
    await dropRepeatedKeys(connection, proposal);
    await connection.run(
      `CREATE OR REPLACE TEMP TABLE difference AS ${selectDifference(proposal, stored, shape)}`,
    );
    const counts = await connection.runAndReadAll(`
      SELECT count() FILTER (_change = 'added'), count() FILTER (_change = 'changed'), count() FILTER (_change = 'deleted')
      FROM difference`);
    const [added = 0, changed = 0, deleted = 0] = counts.getRows().flat().map(Number);
    const total = added + changed + deleted;

    const payloads = await stageAll(connection, folder, total);
    // A new table or column is a change too, with or without rows.
    if (total === 0 && !isDeepStrictEqual(stored, shape))
      payloads.push(...(await stageRange(connection, folder, 0, 0)));
    return { shape, report: { table, added, changed, deleted }, payloads };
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
): Promise<void> {
  const key = shape.key.map(quoteName).join(', ');
  const { rowsChanged } = await connection.run(`
    DELETE FROM proposed USING (SELECT ${key}, max(rowid) AS _last FROM proposed GROUP BY ALL HAVING count() > 1) AS repeated
    WHERE ${sameValues(shape.key, 'proposed', 'repeated')} AND proposed.rowid < repeated._last`);
  if (rowsChanged > 0 && selectedBy) {
    const message = `${selectedBy} gives several rows of ${table} the same (${shape.key.join(', ')}).`;
    throw new ShenasError('invalid', `${message} Group its rows by that key.`);
  }
}

function selectDifference(
  { table, mode, derivedFor }: Proposal,
  stored: TableShape | undefined,
  shape: TableShape,
): string {
  const scope = derivedFor ? `WHERE source = ${quoteText(derivedFor)}` : '';
  const held = `(SELECT ${conform(stored, shape)}, true AS _held ${stored ? `FROM ${quoteTable(table)} ${scope}` : 'WHERE false'}) AS held`;
  const sameKey = sameValues(shape.key, 'held', 'proposed');
  const written = `
    SELECT proposed.*, if(_held, 'changed', 'added') AS _change FROM proposed LEFT JOIN ${held} ON ${sameKey}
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
