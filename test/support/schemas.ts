import { readFileSync } from 'node:fs';
import { DuckDBInstance } from '@duckdb/node-api';
import { sqlTypeByColumnType } from '../../services/store/sql.ts';

/** A built-in plugin's manifest and version, with each `sql` as text. */
export function readPlugin(path) {
  const read = (file) => readFileSync(new URL(`../../plugins/${path}/${file}`, import.meta.url), 'utf8');
  const { shenas, version } = JSON.parse(read('package.json'));
  const inline = (list = []) => list.map((item) => ({ ...item, sql: read(item.sql) }));
  return { ...shenas, version, views: inline(shenas.views), transforms: inline(shenas.transforms) };
}

export const builtInSchemas = ['fitness', 'finance', 'journal'].map((name) => readPlugin(`schema/${name}`));

/** The statements that make the built-in schemas' tables and views in a bare DuckDB. */
function schemaStatements() {
  const column = ([name, type]) => `"${name}" ${sqlTypeByColumnType[type]}`;
  return [
    'CREATE SCHEMA canonical; CREATE SCHEMA metrics; CREATE SCHEMA config',
    'CREATE TABLE config.source_order (source VARCHAR, rank BIGINT)',
    ...builtInSchemas.flatMap(({ tables, views }) => [
      ...Object.entries(tables).map(
        ([name, { columns }]) =>
          `CREATE TABLE canonical.${name} (${Object.entries(columns).map(column).join(', ')})`,
      ),
      ...views.map(({ name, sql }) => `CREATE VIEW metrics.${name} AS ${sql}`),
    ]),
  ];
}

/** The built-in views over canonical tables that a test fills, with no log. */
export async function openSchemas() {
  const connection = await (await DuckDBInstance.create(':memory:', { threads: '1' })).connect();
  for (const sql of ["SET TimeZone = 'UTC'", ...schemaStatements()]) await connection.run(sql);
  const query = async (sql) => (await connection.runAndReadAll(sql)).getRowObjectsJson();
  const literal = (value) =>
    value === null || value === undefined ? 'NULL' : `'${String(value).replaceAll("'", "''")}'`;
  async function fill(table, rows) {
    await query(`DELETE FROM ${table}`);
    const names = [...new Set(rows.flatMap(Object.keys))];
    const values = rows.map((row) => `(${names.map((name) => literal(row[name])).join(', ')})`);
    if (rows.length > 0)
      await query(`INSERT INTO ${table} (${names.join(', ')}) VALUES ${values.join(', ')}`);
  }
  return { query, fill };
}
