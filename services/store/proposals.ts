/** Turns each kind of write into a SELECT of the rows that it proposes. */
import { randomUUID } from 'node:crypto';
import { stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { DuckDBConnection } from '@duckdb/node-api';
import type { TableWrite, Transform } from '../../lib/contracts/store.ts';
import type { TableShape } from '../../lib/contracts/tables.ts';
import { ShenasError } from '../../lib/errors.ts';
import type { Proposal } from './difference.ts';
import { createPluginView, pluginView } from './plugin-select.ts';
import { readShape } from './shapes.ts';
import { quoteName, quoteTable, quoteText, sqlTypeByColumnType } from './sql.ts';

export async function requireShape(connection: DuckDBConnection, table: string): Promise<TableShape> {
  const shape = await readShape(connection, table);
  if (shape) return shape;
  throw new ShenasError(
    'not-found',
    `There is no table ${table}. Add the schema that defines it with \`shenasctl schema add\`.`,
  );
}

export async function writeToProposal(
  connection: DuckDBConnection,
  write: TableWrite,
  folder: string,
): Promise<Proposal> {
  const { table, mode, from } = write;
  const shape = write.shape ?? (await requireShape(connection, table));
  const inline = join(folder, `${randomUUID()}.ndjson`);
  const files = 'rows' in from ? [inline] : stagedFilesOf(write);
  if ('rows' in from) {
    const unknown = from.rows
      .flatMap((row) => Object.keys(row))
      .find((name) => !Object.hasOwn(shape.columns, name));
    if (unknown)
      throw new ShenasError('invalid', `${table} has no column "${unknown}". Leave it out, or declare it.`);
    await writeFile(inline, from.rows.map((row) => `${JSON.stringify(row)}\n`).join(''));
  }
  const columns = Object.entries(shape.columns).map(
    ([name, type]) => `${quoteText(name)}: ${quoteText(sqlTypeByColumnType[type])}`,
  );
  const options = `format = 'newline_delimited', hive_partitioning = false, filename = '_file', columns = {${columns.join(', ')}}`;
  const empty = (await Promise.all(files.map((file) => stat(file)))).every(({ size }) => size === 0);
  const rows = `FROM read_json([${files.map(quoteText).join(', ')}], ${options})`;
  return { table, shape, mode, empty, rows, ...('stagedFiles' in from && { files }) };
}

export function stagedFilesOf({ from }: TableWrite): string[] {
  if ('rows' in from) return [];
  return 'stagedFile' in from ? [from.stagedFile] : from.stagedFiles;
}

export async function transformToProposal(
  connection: DuckDBConnection,
  { source, into, sql }: Transform,
): Promise<Proposal> {
  const table = `canonical.${into}`;
  const shape = await requireShape(connection, table);
  if (!shape.key.includes('source')) {
    const cure = 'Only a table whose key has a text column "source" can take transforms.';
    throw new ShenasError('invalid', `${table} cannot keep its sources' rows apart. ${cure}`);
  }
  const { missing, unknown } = await createPluginView(connection, sql, shape);
  // A column left out is null, so a schema can grow under its pipes. Beside a stray name, it is likelier a slip.
  const absent = missing.filter((name) => name !== 'source');
  if (absent.some((name) => unknown.length > 0 || shape.key.includes(name))) {
    const stray = unknown.length > 0 ? `, and gives ${unknown.join(', ')}, which that table lacks` : '';
    throw new ShenasError(
      'invalid',
      `The transform of ${source} gives no ${absent.join(', ')} for ${table}${stray}. Correct its SELECT.`,
    );
  }
  const columns = [`${quoteText(source)} AS source`, ...absent.map((name) => `NULL AS ${quoteName(name)}`)];
  const rows = `SELECT ${columns.join(', ')}, * FROM ${pluginView}`;
  return {
    table,
    shape,
    mode: 'replace',
    rows,
    derivedFor: source,
    selectedBy: `The transform of ${source}`,
  };
}

export async function noRowsOf(connection: DuckDBConnection, { source, into }: Transform): Promise<Proposal> {
  const table = `canonical.${into}`;
  const shape = await requireShape(connection, table);
  return { table, shape, mode: 'replace', rows: `FROM ${quoteTable(table)} WHERE false`, derivedFor: source };
}
