import { isDeepStrictEqual } from 'node:util';
import type { DuckDBConnection } from '@duckdb/node-api';
import { tableShape, type TableShape } from '../../lib/contracts/tables.ts';
import { ShenasError } from '../../lib/errors.ts';
import { conform, quoteName, quoteTable, sqlTypeByColumnType, type ColumnType } from './sql.ts';

export function tombstonesOf(table: string): string {
  return `tombstones.${quoteName(table)}`;
}

export async function readShape(
  connection: DuckDBConnection,
  table: string,
): Promise<TableShape | undefined> {
  const result = await connection.runAndReadAll('SELECT shape FROM internal.shapes WHERE name = $1', [table]);
  const json = result.getRows()[0]?.[0];
  return typeof json === 'string' ? tableShape.parse(JSON.parse(json)) : undefined;
}

export async function readShapes(connection: DuckDBConnection): Promise<Map<string, TableShape>> {
  const result = await connection.runAndReadAll('SELECT name, shape FROM internal.shapes ORDER BY name');
  return new Map(
    result.getRows().map(([name, json]) => [String(name), tableShape.parse(JSON.parse(String(json)))]),
  );
}

/** Columns are only ever added or widened, so the outcome does not depend on the order of arrival. */
export function widenShape(table: string, stored: TableShape | undefined, given: TableShape): TableShape {
  const missing = given.key.find((name) => !Object.hasOwn(given.columns, name));
  if (missing)
    throw new ShenasError('invalid', `The key of ${table} names no column "${missing}". Declare it.`);
  if (!stored) return given;
  if (
    !isDeepStrictEqual(stored.key, given.key) ||
    given.key.some((name) => stored.columns[name] !== given.columns[name])
  ) {
    const message = `The key of ${table} is (${stored.key.join(', ')}), and its columns and types cannot change.`;
    throw new ShenasError('invalid', `${message} Write to a table of another name.`);
  }
  const typeByName = new Map(Object.entries(stored.columns));
  for (const [name, type] of Object.entries(given.columns)) {
    typeByName.set(name, widenType(typeByName.get(name) ?? type, type));
  }
  return { key: stored.key, columns: Object.fromEntries(typeByName) };
}

function widenType(left: ColumnType, right: ColumnType): ColumnType {
  if (left === right) return left;
  return [left, right].every((type) => type === 'integer' || type === 'float') ? 'float' : 'text';
}

/** Creates the table, or alters it from its stored shape to a wider one. */
export async function growTable(
  connection: DuckDBConnection,
  table: string,
  stored: TableShape | undefined,
  shape: TableShape,
): Promise<void> {
  if (isDeepStrictEqual(stored, shape)) return;

  // No primary key: merging into an indexed table is several times slower.
  const stamp = 'NULL::VARCHAR AS _device, NULL::BIGINT AS _time, NULL::VARCHAR AS _log';
  const name = quoteTable(table);
  if (stored) {
    // Copied, since DuckDB cannot alter a table that the same transaction has written to.
    await connection.run(
      `CREATE OR REPLACE TABLE ${name} AS SELECT ${conform(stored, shape)}, _device, _time, _log FROM ${name}`,
    );
  } else {
    const key = shape.key.map(
      (column) => `${quoteName(column)} ${sqlTypeByColumnType[shape.columns[column] ?? 'text']}`,
    );
    await connection.run(`CREATE TABLE ${name} AS SELECT ${conform(undefined, shape)}, ${stamp} WHERE false`);
    await connection.run(
      `CREATE TABLE ${tombstonesOf(table)} (${key.join(', ')}, _device VARCHAR, _time BIGINT, _log VARCHAR)`,
    );
  }
  await connection.run('INSERT OR REPLACE INTO internal.shapes VALUES ($1, $2)', [
    table,
    JSON.stringify(shape),
  ]);
}
