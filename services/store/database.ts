import { existsSync, renameSync } from 'node:fs';
import { DuckDBInstance, type DuckDBConnection } from '@duckdb/node-api';
import type { TableShape } from '../../lib/contracts/tables.ts';
import { messageOf, ShenasError } from '../../lib/errors.ts';
import { growTable } from './shapes.ts';
import { quoteText } from './sql.ts';

export interface Database {
  /** The one connection that writes. */
  writer: DuckDBConnection;
  connect(): Promise<DuckDBConnection>;
  close(): void;
}

const databaseFormat = 1;

const shapeByConfigTable: Record<string, TableShape> = {
  'config.settings': { key: ['name'], columns: { name: 'text', value: 'text' } },
  'config.source_order': { key: ['source'], columns: { source: 'text', rank: 'integer' } },
  'config.views': { key: ['name'], columns: { name: 'text', sql: 'text' } },
};

const layout = `
  ${['raw', 'canonical', 'config', 'metrics', 'tombstones', 'internal'].map((name) => `CREATE SCHEMA IF NOT EXISTS ${name};`).join('\n')}
  CREATE TABLE IF NOT EXISTS internal.format AS SELECT ${databaseFormat} AS version;
  CREATE TABLE IF NOT EXISTS internal.shapes (name VARCHAR PRIMARY KEY, shape VARCHAR);
  CREATE TABLE IF NOT EXISTS internal.cursors (name VARCHAR, log VARCHAR, seq INTEGER, PRIMARY KEY (name, log));
  CREATE TABLE IF NOT EXISTS internal.derivations (transform VARCHAR PRIMARY KEY, fingerprint VARCHAR);`;

/** DuckDB may touch no file outside `folders`, and downloads nothing. */
export async function openDatabase(path: string, folders: string[]): Promise<Database> {
  const instance = await createInstance(path).catch((error: unknown) => {
    throw unusable(path, messageOf(error));
  });
  const writer = await instance.connect();
  const close = (): void => {
    writer.closeSync();
    instance.closeSync();
  };
  try {
    await writer.run(`
      SET GLOBAL TimeZone = 'UTC';
      SET allowed_directories = [${folders.map(quoteText).join(', ')}];
      SET enable_external_access = false;
      SET lock_configuration = true;`);
    await withTransaction(writer, async () => {
      await writer.run(layout);
      const version = (await writer.runAndReadAll('FROM internal.format')).getRows()[0]?.[0];
      if (version !== databaseFormat)
        throw unusable(path, `it has format ${String(version)}, from a newer release`);
      for (const [table, shape] of Object.entries(shapeByConfigTable)) await growTable(writer, table, shape);
    });
  } catch (error) {
    close();
    throw error;
  }
  return { writer, connect: () => instance.connect(), close };
}

/** A damaged file is set aside, since the log can fill a new one. */
async function createInstance(path: string): Promise<DuckDBInstance> {
  const options = {
    autoinstall_known_extensions: 'false',
    autoload_known_extensions: 'false',
    memory_limit: '1GB',
  };
  try {
    return await DuckDBInstance.create(path, options);
  } catch (error) {
    if (!/not a valid DuckDB database file|Corrupt database file/.test(messageOf(error))) throw error;
    const aside = `${path}.damaged-${Date.now()}`;
    if (existsSync(`${path}.wal`)) renameSync(`${path}.wal`, `${aside}.wal`);
    renameSync(path, aside);
    return DuckDBInstance.create(path, options);
  }
}

export async function withTransaction(
  connection: DuckDBConnection,
  work: () => Promise<void>,
): Promise<void> {
  await connection.run('BEGIN');
  try {
    await work();
  } catch (error) {
    await connection.run('ROLLBACK');
    throw error;
  }
  await connection.run('COMMIT');
}

function unusable(path: string, cause: string): ShenasError {
  const cure =
    'Close any program that has it open. If it is damaged, move it away: shenas makes it again from the log.';
  return new ShenasError('corrupt', `Cannot open ${path}: ${cause}. ${cure}`);
}
