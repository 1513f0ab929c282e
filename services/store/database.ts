import { DuckDBInstance, type DuckDBConnection } from '@duckdb/node-api';
import type { Cursors, TableShape } from '../../lib/contracts/tables.ts';
import { isDiskFull, messageOf, ShenasError } from '../../lib/errors.ts';
import { ledgerLayout, readCursors } from './ledger.ts';
import { growTable } from './shapes.ts';
import { quoteText } from './sql.ts';

export interface Database {
  /** The one connection that writes. */
  writer: DuckDBConnection;
  connect(): Promise<DuckDBConnection>;
  /** Of an earlier format: good for nothing but `appliedCursors`, and to be rebuilt. */
  isOutdated: boolean;
  appliedCursors(): Promise<Cursors>;
  /** Gives the system back what a large write or query left. Nothing else may run meanwhile. */
  releaseMemory(): Promise<void>;
  close(): void;
}

/** Format 1 had `internal.cursors` in place of `internal.events`, and no `_log` in its stamps. */
const databaseFormat = 2;
const memoryLimit = '1GB';
const restingMemory = '32MB';

const shapeByConfigTable: Record<string, TableShape> = {
  'config.settings': { key: ['name'], columns: { name: 'text', value: 'text' } },
  'config.source_order': { key: ['source'], columns: { source: 'text', rank: 'integer' } },
  'config.views': { key: ['name'], columns: { name: 'text', sql: 'text' } },
  'config.forgotten': {
    key: ['id', 'table_name', 'hash'],
    columns: { id: 'text', source: 'text', table_name: 'text', salt: 'text', hash: 'text' },
  },
};

const layout = `
  ${['raw', 'canonical', 'config', 'metrics', 'tombstones', 'internal'].map((name) => `CREATE SCHEMA ${name};`).join('\n')}
  CREATE TABLE internal.format AS SELECT ${databaseFormat} AS version;
  CREATE TABLE internal.state (name VARCHAR PRIMARY KEY, value VARCHAR);
  CREATE TABLE internal.shapes (name VARCHAR PRIMARY KEY, shape VARCHAR);
  CREATE TABLE internal.derivations (transform VARCHAR PRIMARY KEY, fingerprint VARCHAR, cursors VARCHAR);
  ${ledgerLayout};`;

/** DuckDB may touch no file outside `folders`, and downloads nothing. */
export async function openDatabase(path: string, folders: string[], threads?: number): Promise<Database> {
  const instance = await createInstance(path, threads).catch((error: unknown) => {
    throw isDiskFull(error) ? error : unusable(path, error);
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
      SET allowed_configs = ['memory_limit'];
      SET lock_configuration = true;`);
    const version = await readOrCreateLayout(writer);
    if (version > databaseFormat) throw unusable(path, `it has format ${version}, from a newer release`);
    const isOutdated = version < databaseFormat;
    const appliedCursors = (): Promise<Cursors> => (isOutdated ? readFormat1Cursors : readCursors)(writer);
    // Lowering the limit is the only way to have DuckDB drop its cache and flush its allocator.
    const releaseMemory = async (): Promise<void> => {
      await Promise.allSettled([writer.run(`SET memory_limit = '${restingMemory}'`)]);
      await writer.run(`SET memory_limit = '${memoryLimit}'`);
    };
    return { writer, connect: () => instance.connect(), isOutdated, appliedCursors, releaseMemory, close };
  } catch (error) {
    close();
    throw error;
  }
}

async function readOrCreateLayout(writer: DuckDBConnection): Promise<number> {
  const found = await writer.runAndReadAll(`FROM duckdb_schemas() WHERE schema_name = 'internal'`);
  if (found.currentRowCount > 0)
    return Number((await writer.runAndReadAll('FROM internal.format')).value(0, 0));
  await withTransaction(writer, async () => {
    await writer.run(layout);
    for (const [table, shape] of Object.entries(shapeByConfigTable))
      await growTable(writer, table, undefined, shape);
  });
  return databaseFormat;
}

async function readFormat1Cursors(connection: DuckDBConnection): Promise<Cursors> {
  const result = await connection.runAndReadAll('SELECT log, max(seq) FROM internal.cursors GROUP BY log');
  return Object.fromEntries(result.getRows().map(([log, seq]) => [String(log), Number(seq)]));
}

type StateName = 'generation' | 'log-folder' | 'swept' | 'claims-checked' | 'filled';

export async function readState(connection: DuckDBConnection, name: StateName): Promise<string | undefined> {
  const result = await connection.runAndReadAll(`SELECT value FROM internal.state WHERE name = '${name}'`);
  return result.getRows()[0]?.[0]?.toString();
}

export async function writeState(
  connection: DuckDBConnection,
  name: StateName,
  value: string,
): Promise<void> {
  await connection.run('INSERT OR REPLACE INTO internal.state VALUES ($1, $2)', [name, value]);
}

function createInstance(path: string, threads?: number): Promise<DuckDBInstance> {
  const options = {
    autoinstall_known_extensions: 'false',
    autoload_known_extensions: 'false',
    // It would keep every payload ever read, at 28 kB for the smallest.
    enable_external_file_cache: 'false',
    memory_limit: memoryLimit,
    ...(threads && { threads: String(threads) }),
  };
  return DuckDBInstance.create(path, options);
}

export async function withTransaction(
  connection: DuckDBConnection,
  work: () => Promise<void>,
): Promise<void> {
  await connection.run('BEGIN');
  try {
    await work();
  } catch (error) {
    // A database that can no longer roll back must not hide why.
    await Promise.allSettled([connection.run('ROLLBACK')]);
    throw error;
  }
  await connection.run('COMMIT');
}

function unusable(path: string, cause: unknown): ShenasError {
  const cure =
    'Close any program that has it open. If it is damaged, move it away: shenas makes it again from the log.';
  return new ShenasError('corrupt', `Cannot open ${path}: ${messageOf(cause)}. ${cure}`, { cause });
}
