import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { sqlTypeByColumnType } from '../../services/store/sql.ts';

function inputFile({ name, bytes, chunkSize = 65_536 }) {
  const content = Buffer.from(bytes);
  return {
    name,
    size: content.length,
    bytes: async () => content,
    async *chunks() {
      for (let at = 0; at < content.length; at += chunkSize) yield content.subarray(at, at + chunkSize);
    },
  };
}

async function load(connection, table, { columns, rows }) {
  const folder = mkdtempSync(join(tmpdir(), 'shenas-pipe-'));
  try {
    const file = join(folder, 'rows.ndjson');
    writeFileSync(file, [...rows.values()].map((row) => `${JSON.stringify(row)}\n`).join(''));
    const types = Object.entries(columns).map(([name, type]) => `'${name}': '${sqlTypeByColumnType[type]}'`);
    await connection.run(`CREATE TABLE raw.${table} AS SELECT *, 'device' AS _device, 1::BIGINT AS _time
      FROM read_json('${file}', format = 'newline_delimited', columns = {${types.join(', ')}})`);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Runs a pipe's source and its transforms in an in-memory DuckDB, without the stack. */
export async function importInMemory(pluginUrl, files, options = {}) {
  const { shenas } = JSON.parse(readFileSync(new URL('package.json', pluginUrl), 'utf8'));
  const pipe = (await import(new URL('index.ts', pluginUrl).href)).default;
  const notes = [];
  const tables = new Map();
  for (const file of files) {
    const context = {
      file: inputFile(file),
      options: { timezone: 'UTC', ...options },
      note: (note) => notes.push(note),
    };
    for (const resource of pipe.resources(await pipe.buildClient({}, context))) {
      const name = `${shenas.name.replaceAll('-', '_')}_${resource.name}`;
      const table = tables.get(name) ?? { columns: {}, rows: new Map() };
      tables.set(name, table);
      Object.assign(table.columns, resource.columns);
      for await (const batch of resource.rows()) {
        for (const row of [batch].flat())
          table.rows.set(JSON.stringify(resource.key.map((key) => row[key])), row);
      }
    }
  }

  const connection = await (await DuckDBInstance.create(':memory:')).connect();
  await connection.run("SET TimeZone = 'UTC'; CREATE SCHEMA raw; CREATE SCHEMA metrics");
  for (const [name, table] of tables) await load(connection, name, table);
  for (const { into, sql } of shenas.transforms) {
    await connection.run(`CREATE VIEW metrics.${into} AS ${readFileSync(new URL(sql, pluginUrl), 'utf8')}`);
  }
  return { notes, query: async (sql) => (await connection.runAndReadAll(sql)).getRowObjectsJson() };
}
