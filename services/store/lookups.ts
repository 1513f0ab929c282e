import type { DuckDBConnection } from '@duckdb/node-api';
import { requireShape } from './proposals.ts';
import { quoteName, quoteTable } from './sql.ts';

export async function readSettings(connection: DuckDBConnection): Promise<Record<string, string>> {
  const result = await connection.runAndReadAll(
    'SELECT name, value FROM config.settings WHERE value IS NOT NULL',
  );
  return Object.fromEntries(result.getRows().map((row) => row.map(String)));
}

export async function findRow(
  connection: DuckDBConnection,
  table: string,
  key: Record<string, string>,
): Promise<Record<string, unknown> | null> {
  const columns = Object.keys((await requireShape(connection, table)).columns).map(quoteName);
  const matches = Object.keys(key).map((name, index) => `${quoteName(name)} = $${index + 1}`);
  const sql = `SELECT ${columns.join(', ')} FROM ${quoteTable(table)} WHERE ${matches.join(' AND ') || 'false'} LIMIT 1`;
  return (await connection.runAndReadAll(sql, Object.values(key))).getRowObjectsJson()[0] ?? null;
}
