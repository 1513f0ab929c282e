import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { stringifyJson } from '../../lib/sdk/index.ts';
import { runFilePipe } from '../../lib/sdk/testing/index.ts';
import { sqlTypeByColumnType } from '../../services/store/sql.ts';

async function load(connection, table, { columns, rows }) {
  const folder = mkdtempSync(join(tmpdir(), 'shenas-pipe-'));
  try {
    const file = join(folder, 'rows.ndjson');
    writeFileSync(file, rows.map((row) => `${stringifyJson(row)}\n`).join(''));
    const types = Object.entries(columns).map(([name, type]) => `'${name}': '${sqlTypeByColumnType[type]}'`);
    await connection.run(`CREATE TABLE raw.${table} AS SELECT *, 'device' AS _device, 1::BIGINT AS _time
      FROM read_json('${file}', format = 'newline_delimited', columns = {${types.join(', ')}})`);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Runs a pipe's source and its transforms in an in-memory DuckDB, without the stack. */
export async function importInMemory(pluginUrl, files, options = {}) {
  const pipe = (await import(new URL('index.ts', pluginUrl).href)).default;
  const notes = [];
  let result;
  for (const file of files) {
    result = await runFilePipe(pipe, file, { options, after: result });
    notes.push(...result.notes);
  }
  return { notes, query: await transformInMemory(pluginUrl, result, options.timezone) };
}

/** Gives a function that queries what a pipe's transforms make of a run's tables. */
export async function transformInMemory(pluginUrl, result, timezone = 'UTC') {
  const { shenas } = JSON.parse(readFileSync(new URL('package.json', pluginUrl), 'utf8'));
  const connection = await (await DuckDBInstance.create(':memory:', { threads: '1' })).connect();
  await connection.run(
    "SET TimeZone = 'UTC'; CREATE SCHEMA raw; CREATE SCHEMA metrics; CREATE SCHEMA config",
  );
  await connection.run("CREATE TABLE config.settings AS SELECT 'timezone' AS name, $1::VARCHAR AS value", [
    timezone,
  ]);
  for (const [name, { columns }] of Object.entries(result.shapes)) {
    await load(connection, `${shenas.name.replaceAll('-', '_')}_${name}`, {
      columns,
      rows: result.tables[name],
    });
  }
  for (const { into, sql } of shenas.transforms) {
    await connection.run(`CREATE VIEW metrics.${into} AS ${readFileSync(new URL(sql, pluginUrl), 'utf8')}`);
  }
  return async (sql) => (await connection.runAndReadAll(sql)).getRowObjectsJson();
}
