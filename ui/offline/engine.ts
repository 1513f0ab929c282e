/** DuckDB in a worker, loaded from the stored copy. It answers a query as `POST /api/query` does. */
import { AsyncDuckDB, VoidLogger } from '@duckdb/duckdb-wasm';
import { arrowToRows } from '@shenas/sdk/arrow';
import { errorToMessage, textToSql } from '@shenas/sdk/browser';
import { copiedSchemas } from './copy-tables.ts';
import { quoteName, quoteTable, typeAsSent } from './sql.ts';
import { readPart, type CopyIndex } from './storage.ts';

/** Without these it would download extensions and read URLs. The macros stand in for those of icu, in UTC. */
const setUp = `
  SET autoinstall_known_extensions = false;
  SET autoload_known_extensions = false;
  SET enable_external_access = false;
  SET lock_configuration = true;
  CREATE MACRO today() AS now()::TIMESTAMP::DATE;
  CREATE MACRO current_date() AS now()::TIMESTAMP::DATE;
  ${copiedSchemas.map((schema) => `CREATE SCHEMA ${schema};`).join('')}`;

export class Engine {
  readonly #database: AsyncDuckDB;
  #running = 0;
  #isStopping = false;

  private constructor(database: AsyncDuckDB) {
    this.#database = database;
  }

  static async start({ engine: files, tables }: CopyIndex): Promise<Engine> {
    const worker = new Worker(files.worker);
    const engine = new Engine(new AsyncDuckDB(new VoidLogger(), worker));
    // The library leaves its promises unsettled when the worker fails.
    const failed = new Promise<never>((_, reject) =>
      worker.addEventListener('error', () =>
        reject(new Error("The offline copy's engine did not start in this browser.")),
      ),
    );
    try {
      await Promise.race([engine.#load(files.module, tables), failed]);
      return engine;
    } catch (error) {
      worker.terminate();
      throw error;
    }
  }

  async #load(module: string, tables: CopyIndex['tables']): Promise<void> {
    await this.#database.instantiate(new URL(module, location.href).href);
    await this.#connected(async (connection) => {
      await this.#database.runQuery(connection, setUp);
      for (const { schema, name, columns, parts } of tables) {
        const declared = columns.map((column) => `${quoteName(column.name)} ${typeAsSent(column.type)}`);
        await this.#database.runQuery(
          connection,
          `CREATE TABLE ${quoteTable({ schema, name })} (${declared.join(', ')})`,
        );
        for (const key of parts)
          await this.#database.insertArrowFromIPCStream(connection, await readPart(key), {
            schema,
            name,
            create: false,
          });
      }
    });
  }

  /** An Arrow IPC stream. `query()` takes a single SELECT and nothing else, which keeps the copy read-only. */
  select(sql: string, signal?: AbortSignal): Promise<Blob> {
    const source = `query(${textToSql(sql)})`;
    return this.#connected(async (connection) => {
      try {
        const described = await this.#database.runQuery(connection, `DESCRIBE FROM ${source}`);
        const items = (arrowToRows(described) as { column_name: string; column_type: string }[]).map(
          (column, index) =>
            `#${index + 1}::${typeAsSent(column.column_type)} AS ${quoteName(column.column_name)}`,
        );
        return await this.#stream(connection, `SELECT ${items.join(', ')} FROM ${source}`, signal);
      } catch (cause) {
        signal?.throwIfAborted();
        throw new Error(explain(errorToMessage(cause), sql), { cause });
      }
    });
  }

  /** In steps, between which other queries take their turn and this one can be stopped. */
  async #stream(connection: number, sql: string, signal?: AbortSignal): Promise<Blob> {
    const database = this.#database;
    const pieces: Uint8Array[] = [];
    for (let piece = await database.startPendingQuery(connection, sql, false); piece?.length !== 0;) {
      signal?.throwIfAborted();
      if (piece) pieces.push(piece);
      piece = await (pieces.length > 0
        ? database.fetchQueryResults(connection)
        : database.pollPendingQuery(connection));
    }
    return new Blob(pieces as BlobPart[]);
  }

  /** For the shell's own statements. They change what is loaded, and not what is stored. */
  async run(sql: string): Promise<void> {
    await this.#connected((connection) => this.#database.runQuery(connection, sql));
  }

  async #connected<Result>(work: (connection: number) => Promise<Result>): Promise<Result> {
    this.#running++;
    try {
      const connection = await this.#database.connectInternal();
      return await work(connection).finally(() => this.#database.disconnect(connection));
    } finally {
      if (--this.#running === 0 && this.#isStopping) this.stop();
    }
  }

  /** After the queries in hand, which would otherwise never settle. */
  stop(): void {
    this.#isStopping = true;
    if (this.#running === 0) void this.#database.terminate();
  }
}

function explain(message: string, sql: string): string {
  const said = message.replace(/\s*\nLINE \d+:[^]*$/, '');
  if (said.includes('Expected a single SELECT'))
    return 'Queries are read-only: only a single SELECT is allowed.';
  if (said.startsWith('Permission Error'))
    return 'A query can read no file: bring it in with `shenasctl import`.';
  if (said.startsWith('Catalog Error: Table') && /\braw"?\./i.test(sql))
    return `The offline copy holds ${copiedSchemas.join(', ')} and not raw. Ask again when shenas is back.`;
  return /extension|WITH TIME ZONE/.test(said)
    ? `The offline copy has no JSON or time zone functions. Cast a time with ::TIMESTAMP, or ask again when shenas is back. ${said.split('\n')[0]}`
    : said;
}
