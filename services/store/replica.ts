/**
 * The database file, kept equal to the log. It applies what is new; when the log's generation changes, what was
 * applied may no longer count, so it fills a new file and swaps it in. One call at a time, but for `connect`.
 */
import { renameSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import type { DuckDBConnection } from '@duckdb/node-api';
import type { Change, EventSet, LoggedEvent, LogStatus } from '../../lib/contracts/event-log.ts';
import type { Cursors } from '../../lib/contracts/tables.ts';
import { syncFolder } from '../../lib/durable-file.ts';
import { isDiskFull, ShenasError } from '../../lib/errors.ts';
import { applyEvents, growTables } from './apply.ts';
import { openDatabase, readState, withTransaction, writeState, type Database } from './database.ts';
import { isDamage, needsReopening, setAside } from './faults.ts';
import { readCursors } from './ledger.ts';
import { createReaders } from './readers.ts';
import { quoteText } from './sql.ts';
import { createViews } from './views.ts';

export interface StagedChange {
  change: Change;
  stagedFile: string;
}

export interface ReplicaParts {
  databaseFile: string;
  logFolder: string;
  stagingFolder: string;
  /** Without it, no import can be undone. */
  receiptFolder?: string;
  /** DuckDB's. Without it, one for each core. */
  threads?: number;
  log: {
    append(changes: StagedChange[], erase?: EventSet): Promise<unknown>;
    read(after: Cursors, whole?: boolean): Promise<LoggedEvent[]>;
    status(): Promise<LogStatus>;
  };
  onChange(tables: string[]): void;
  /** Raw rows, derived rows or schemas have changed, other than by a write whose caller runs the transforms itself. */
  onTransformsDue?(): void;
  /** Ends the queries that still hold a connection when the file is to be swapped. */
  closeReaders?(): Promise<void>;
}

export class Replica {
  readonly #parts: ReplicaParts;
  readonly #readers = createReaders();
  #database: Database;
  #swapping: Promise<unknown> = Promise.resolve();
  #faultByView: Map<string, string> | undefined;
  #isClosed = false;
  #mayBeNew = true;
  /** Why a new file could not be filled. Its tables would pass for the person's data, so it answers nothing. */
  #unfilled: unknown;
  /** As of the last catch-up. */
  status: LogStatus;

  private constructor(parts: ReplicaParts, database: Database, status: LogStatus) {
    this.#parts = parts;
    this.#database = database;
    this.status = status;
  }

  static async open(parts: ReplicaParts): Promise<Replica> {
    const status = await parts.log.status();
    return new Replica(parts, await openOrReplace(parts, status), status);
  }

  /** Not to be kept across a catch-up. */
  get writer(): DuckDBConnection {
    return this.#database.writer;
  }

  faultOfView(name: string): string | undefined {
    return this.#faultByView?.get(name);
  }

  connect(): Promise<DuckDBConnection> {
    return this.#readers.connect(this.#swapping, async () => {
      if (this.#unfilled) throw this.#unfilled;
      return this.#database.connect();
    });
  }

  /** After a failed first catch-up. Throws unless a peer's events, or room on the disk, can still cure it. */
  async stayBehind(error: unknown): Promise<void> {
    const mayPass = isDiskFull(error) || (error instanceof ShenasError && error.kind === 'corrupt');
    if (!mayPass || this.#database.isOutdated) throw error;
    if ((await readState(this.writer, 'filled')) === 'no') this.#unfilled = error;
  }

  /** Cures the fault of the file that `error` shows, if it shows one, and says whether it did. */
  async recover(error: unknown): Promise<boolean> {
    if (isDamage(error)) await this.rebuild();
    else if (this.#isClosed || needsReopening(error)) {
      await this.#reopen(this.status);
      await this.catchUp();
    } else return false;
    return true;
  }

  /** Returns the number of events applied. Those of `ownRun` are not announced to the transforms. */
  async catchUp(ownRun?: string): Promise<number> {
    this.status = await this.#parts.log.status();
    if (!(await this.#isOf(this.status))) return this.rebuild();
    let events: LoggedEvent[];
    try {
      events = await this.#fill(this.writer);
    } catch (error) {
      if (await this.isCurrent()) throw error;
      return this.rebuild();
    }
    if (events.length > 0 && !(await this.isCurrent())) return this.rebuild();

    const headers = events.flatMap((event) =>
      event.kind === 'rows' || event.kind === 'erased' ? [event.header] : [],
    );
    const tables = new Set(headers.map(({ table }) => table));
    // A view that failed may have been waiting for its table.
    if (this.#faultByView?.size !== 0 || tables.has('config.views')) {
      this.#faultByView = await createViews(this.writer);
    }
    if (this.#mayBeNew && (await readState(this.writer, 'filled')) === 'no')
      await writeState(this.writer, 'filled', 'yes');
    this.#mayBeNew = false;
    this.#unfilled = undefined;
    if (tables.size > 0) this.#parts.onChange([...tables]);
    const isInput = (table: string): boolean => /^(raw\.|config\.(views|schemas)$)/.test(table);
    if (headers.some(({ run, table, derived }) => run !== ownRun && (derived || isInput(table)))) {
      this.#parts.onTransformsDue?.();
    }
    return events.length;
  }

  /** False once the log has changed so that payloads which the database names may be gone. */
  async isCurrent(): Promise<boolean> {
    return this.#isOf(await this.#parts.log.status());
  }

  /** Fills a new file from the log. The old one serves until the new one is whole. */
  async rebuild(): Promise<number> {
    const { databaseFile, log } = this.#parts;
    // The old database may be past answering, which is one reason to rebuild.
    const before = await this.#listTables().catch(() => []);
    // Refuses when the log has lost events, of which the old database may hold the only copy.
    await log.read(await this.#database.appliedCursors().catch(() => ({})), true);

    const draftFile = `${databaseFile}.rebuild`;
    let draft;
    try {
      while (!draft) draft = await this.#fillDraft(draftFile);
    } catch (error) {
      // It may be what has filled the disk.
      for (const file of [draftFile, `${draftFile}.wal`]) rmSync(file, { force: true });
      throw error;
    }
    const { status, faultByView, events } = draft;

    await this.#reopen(status, () => {
      rmSync(`${databaseFile}.wal`, { force: true });
      renameSync(draftFile, databaseFile);
      syncFolder(dirname(databaseFile));
    });
    this.#unfilled = undefined;
    this.status = status;
    this.#faultByView = faultByView;
    this.#parts.onChange([...new Set([...before, ...(await this.#listTables())])]);
    this.#parts.onTransformsDue?.();
    return events;
  }

  /** False when it has to wait for a reader. Those that come meanwhile wait for it. */
  async releaseMemory(): Promise<boolean> {
    if (this.#readers.isAnyOpen()) return false;
    // A database that fails at this will fail its next call too, and report it there.
    await (this.#swapping = Promise.allSettled([this.#database.releaseMemory()]));
    return true;
  }

  close(): void {
    if (!this.#isClosed) this.#database.close();
    this.#isClosed = true;
  }

  async #reopen(status: LogStatus, whileClosed?: () => void): Promise<void> {
    // An abandoned result keeps its database alive until it is garbage collected. A checkpoint at that moment
    // would delete the write-ahead log by its name, which by then is the new file's.
    await Promise.allSettled([this.writer.run('PRAGMA disable_checkpoint_on_shutdown')]);
    await this.#readers.waitForLull();
    const swapped = Promise.all([this.#parts.closeReaders?.(), this.#readers.allClosed()]).then(async () => {
      this.close();
      try {
        whileClosed?.();
      } finally {
        this.#database = await openOrReplace(this.#parts, status);
        this.#isClosed = false;
        this.#mayBeNew = true;
      }
    });
    this.#swapping = Promise.allSettled([swapped]);
    await swapped;
  }

  async #isOf({ generation }: LogStatus): Promise<boolean> {
    return !this.#database.isOutdated && (await readState(this.writer, 'generation')) === generation;
  }

  async #listTables(): Promise<string[]> {
    const result = await this.writer.runAndReadAll('SELECT name FROM internal.shapes');
    return result.getRows().flat().map(String);
  }

  /** Gives nothing if the generation changed meanwhile. */
  async #fillDraft(
    path: string,
  ): Promise<{ status: LogStatus; faultByView: Map<string, string>; events: number } | undefined> {
    const { log } = this.#parts;
    for (const file of [path, `${path}.wal`]) rmSync(file, { force: true });
    const status = await log.status();
    const hasMoved = async (): Promise<boolean> => (await log.status()).generation !== status.generation;
    const draft = await openFile(this.#parts, path, status);
    try {
      const events = (await this.#fill(draft.writer)).length;
      const faultByView = await createViews(draft.writer);
      await writeState(draft.writer, 'filled', 'yes');
      await draft.writer.run('CHECKPOINT');
      return (await hasMoved()) ? undefined : { status, faultByView, events };
    } catch (error) {
      if (await hasMoved()) return undefined;
      throw error;
    } finally {
      draft.close();
    }
  }

  async #fill(connection: DuckDBConnection): Promise<LoggedEvent[]> {
    const pages = await readPages(this.#parts.log, await readCursors(connection));
    // All shapes first, so that which of two keys stands does not depend on the order of the logs.
    if (pages.length > 1)
      await withTransaction(connection, async () => void (await growTables(connection, pages.flat())));
    for (const page of pages) await applyEvents(connection, page);
    return pages.flat();
  }
}

export async function readPages(log: ReplicaParts['log'], after: Cursors): Promise<LoggedEvent[][]> {
  const cursors = { ...after };
  const pages: LoggedEvent[][] = [];
  for (;;) {
    const page = await log.read({ ...cursors });
    if (page.length === 0) return pages;
    for (const { header } of page) cursors[header.log] = header.seq;
    pages.push(page);
  }
}

/** A damaged file is set aside, since the log can fill a new one. */
async function openOrReplace(parts: ReplicaParts, status: LogStatus): Promise<Database> {
  try {
    return await openFile(parts, parts.databaseFile, status);
  } catch (error) {
    if (!isDamage(error)) throw error;
    setAside(parts.databaseFile);
    return openFile(parts, parts.databaseFile, status);
  }
}

async function openFile(parts: ReplicaParts, path: string, { generation }: LogStatus): Promise<Database> {
  const folders = [parts.stagingFolder, parts.logFolder, parts.receiptFolder ?? []].flat();
  const database = await openDatabase(path, folders, parts.threads);
  if (database.isOutdated) return database;
  const { writer } = database;
  try {
    await withTransaction(writer, async () => {
      const folder = await readState(writer, 'log-folder');
      if (folder === parts.logFolder) return;
      await writeState(writer, 'log-folder', parts.logFolder);
      if (folder === undefined) {
        await writeState(writer, 'filled', 'no');
        return writeState(writer, 'generation', generation);
      }
      // The home was moved or copied.
      await writer.run(`
        UPDATE internal.events
        SET payload_file = ${quoteText(parts.logFolder)} || substr(payload_file, length(${quoteText(folder)}) + 1)`);
    });
  } catch (error) {
    database.close();
    throw error;
  }
  return database;
}
