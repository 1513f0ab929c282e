import { createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { DuckDBConnection } from '@duckdb/node-api';
import type { Params, Result } from '../../lib/contracts/index.ts';
import { writeParquet } from './query/parquet.ts';
import { duckDbErrorToShenasError, prepareSelect } from './query/select.ts';
import { encodeCsv } from './query/text-formats.ts';
import { quoteName } from './sql.ts';

type Request = Params<'store.export'>;
type Report = Result<'store.export'>;

const listTables = `SELECT table_schema, table_name FROM information_schema.tables
  WHERE table_schema IN ('metrics', 'canonical', 'raw', 'config') ORDER BY ALL`;

/** A query's limits of time and size do not apply, and a view that fails holds back no other. */
export async function exportTables(connection: DuckDBConnection, request: Request): Promise<Report> {
  const failures: Report['failures'] = [];
  // A failure can end the transaction, so the rest is written again in a new one.
  for (;;) {
    const outcome = await exportAtOnce(connection, request, new Set(failures.map(({ table }) => table)));
    if (Array.isArray(outcome)) return { tables: outcome, failures };
    failures.push(outcome);
  }
}

async function exportAtOnce(
  connection: DuckDBConnection,
  { folder, format }: Request,
  skipped: Set<string>,
): Promise<Report['tables'] | Report['failures'][number]> {
  const tables: Report['tables'] = [];
  await connection.run('BEGIN TRANSACTION READ ONLY');
  try {
    const listed = (await connection.runAndReadAll(listTables)).getRows().map((names) => names.map(String));
    // Views come first, since only they can fail.
    for (const names of listed.toSorted((a, b) => Number(b[0] === 'metrics') - Number(a[0] === 'metrics'))) {
      const table = names.join('.');
      if (skipped.has(table)) continue;
      const file = `${encodeURIComponent(table)}.${format}`;
      const from = `FROM ${names.map(quoteName).join('.')}`;
      try {
        const select = await prepareSelect(connection, from);
        const path = join(folder, file);
        const writing =
          format === 'parquet'
            ? writeParquet(select, path)
            : pipeline(encodeCsv(select), createWriteStream(path));
        await writing.finally(() => select.statement.destroySync());
        const count = await connection.runAndReadAll(`SELECT count(*) ${from}`);
        tables.push({ table, file, rows: Number(count.value(0, 0)) });
      } catch (error) {
        const failure = duckDbErrorToShenasError(error);
        if (failure.kind === 'internal') throw failure;
        return { table, message: failure.message };
      }
    }
    return tables;
  } finally {
    await Promise.allSettled([connection.run('ROLLBACK')]);
  }
}
