/**
 * A migration merges the rows of a SELECT into a canonical table. Its row in `config.migrations` is part of the
 * same write, so a device that has the record has the rows, and a rebuild replays them and runs no SQL.
 * Two devices that run one before they meet write the same record, and the later rows stand.
 */
import type { DuckDBConnection } from '@duckdb/node-api';
import type { Migration, TableWrite } from '../../lib/contracts/store.ts';
import { ShenasError } from '../../lib/errors.ts';
import type { Proposal } from './difference.ts';
import { createPluginView, pluginView } from './plugin-select.ts';
import { requireShape } from './proposals.ts';
import { readShape } from './shapes.ts';
import { conform, quoteName, quoteTable, quoteText, sameValues } from './sql.ts';

const migrationsTable = 'config.migrations';

export async function hasRun(connection: DuckDBConnection, { schema, name }: Migration): Promise<boolean> {
  if (!(await readShape(connection, migrationsTable))) return false;
  const sql = `FROM ${migrationsTable} WHERE schema_name = $1 AND name = $2`;
  return (await connection.runAndReadAll(sql, [schema, name])).currentRowCount > 0;
}

export function migrationToRecord({ schema, name }: Migration): TableWrite {
  return {
    table: migrationsTable,
    shape: { key: ['schema_name', 'name'], columns: { schema_name: 'text', name: 'text' } },
    mode: 'merge',
    from: { rows: [{ schema_name: schema, name }] },
  };
}

/** A column that the SELECT leaves out keeps its value. */
export async function migrationToProposal(
  connection: DuckDBConnection,
  { into, sql }: Migration,
): Promise<Proposal> {
  const table = `canonical.${into}`;
  const shape = await requireShape(connection, table);
  const { missing, unknown } = await createPluginView(connection, sql, shape);
  if (unknown.length > 0)
    throw new ShenasError('invalid', `${table} has no column "${unknown[0]}". Leave it out, or declare it.`);
  if (shape.key.some((name) => missing.includes(name)))
    throw new ShenasError('invalid', `The key of ${table} is (${shape.key.join(', ')}). Select all of it.`);

  const columns = Object.entries(shape.columns).filter(([name]) => !missing.includes(name));
  const given = { key: shape.key, columns: Object.fromEntries(columns) };
  const rows = `
    SELECT ${['given.*', ...missing.map((name) => `held.${quoteName(name)}`)].join(', ')}
    FROM (SELECT ${conform(given, given)} FROM ${pluginView}) AS given
    LEFT JOIN ${quoteTable(table)} AS held ON ${sameValues(shape.key, 'given', 'held')}`;
  // A transform would undo the change, and the copy in the log would outlive forgetting the raw row.
  const barred = `source IN (
    SELECT split_part(transform, '/', 1) FROM internal.events
    WHERE table_name = ${quoteText(table)} AND transform IS NOT NULL)`;
  return {
    table,
    shape,
    mode: 'merge',
    rows,
    selectedBy: 'The migration',
    barred: shape.key.includes('source') ? barred : undefined,
  };
}
