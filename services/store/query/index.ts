import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { DuckDBConnection } from '@duckdb/node-api';
import type { Params, Result } from '../../../lib/contracts/index.ts';
import { ShenasError } from '../../../lib/errors.ts';
import { defaultLimits, tooBusy, type QueryLimits } from './limits.ts';
import { encodeParquet } from './parquet.ts';
import { cancelled, startQuery, type RunningQuery } from './running-query.ts';
import { prepareSelect } from './select.ts';
import { createSlots } from './slots.ts';
import { encodeCsv, encodeJson } from './text-formats.ts';

type QueryRequest = Params<'store.openQuery'>;

export interface Queries {
  open(request: QueryRequest): Promise<void>;
  /** A query that has given its last page, or has failed, is closed already. */
  read(id: string): Promise<{ base64: string; done: boolean }>;
  /** A larger page, in a file that lasts until the next page or the close. It leaves the query open. */
  stage(id: string): Promise<Result<'store.stageQuery'>>;
  close(id: string): Promise<void>;
  /** Resolves when no query holds a connection. */
  closeAll(): Promise<void>;
}

export interface QueriesSetup {
  connect: () => Promise<DuckDBConnection>;
  /** Says whether it has cured what made a query fail. */
  recover?(error: unknown): Promise<boolean>;
  stagingFolder: string;
  limits?: Partial<QueryLimits>;
}

interface OpenQuery {
  query: RunningQuery;
  pageFile?: string;
  idleTimer?: NodeJS.Timeout;
}

const rememberedCloses = 1_000;

class Mended extends ShenasError {}

const inlinePage = (bytes: Buffer, done: boolean): Result<'store.readQuery'> => ({
  base64: bytes.toString('base64'),
  done,
});

export function createQueries({ connect, recover, stagingFolder, limits: overrides }: QueriesSetup): Queries {
  const limits = { ...defaultLimits, ...overrides };
  const withSlot = createSlots(limits.runningQueries, limits.queueMs);
  const openQueries = new Map<string, OpenQuery>();
  /** A close can overtake its open on the way here. */
  const closedIds = new Set<string>();

  async function* encode(
    { sql, format }: QueryRequest,
    connection: DuckDBConnection,
    fail: (reason: ShenasError) => void,
  ): AsyncGenerator<Uint8Array> {
    const select = await prepareSelect(connection, sql);
    try {
      if (format === 'json') yield* encodeJson(select);
      else if (format === 'csv') yield* encodeCsv(select);
      else if (format === 'arrow') yield* (await import('./arrow-stream.ts')).encodeArrow(select, limits);
      else
        yield* encodeParquet(
          select,
          join(stagingFolder, `query-${crypto.randomUUID()}.parquet`),
          limits,
          fail,
        );
    } finally {
      select.statement.destroySync();
    }
  }

  async function close(id: string): Promise<void> {
    closedIds.add(id);
    const [oldest] = closedIds;
    if (oldest && closedIds.size > rememberedCloses) closedIds.delete(oldest);
    const entry = openQueries.get(id);
    clearTimeout(entry?.idleTimer);
    try {
      await entry?.query.close();
    } finally {
      openQueries.delete(id);
      if (entry?.pageFile) rmSync(entry.pageFile, { force: true });
    }
  }

  async function advance<T>(id: string, step: (entry: OpenQuery) => Promise<T>): Promise<T> {
    const entry = openQueries.get(id);
    if (!entry) {
      throw new ShenasError(
        'not-found',
        'The query is no longer open: it was closed, or left unread. Run it again.',
      );
    }
    clearTimeout(entry.idleTimer);
    try {
      const result = await step(entry);
      clearTimeout(entry.idleTimer);
      // Nobody is left to hear of a failure to close an abandoned query.
      entry.idleTimer = setTimeout(() => void Promise.allSettled([close(id)]), limits.idleMs).unref();
      return result;
    } catch (error) {
      await close(id);
      if (!(await recover?.(error))) throw error;
      throw new Mended('unavailable', 'The database file had a fault, and is mended. Run the query again.');
    }
  }

  async function open(request: QueryRequest): Promise<void> {
    if (closedIds.has(request.id)) throw cancelled();
    if (openQueries.has(request.id))
      throw new ShenasError('invalid', 'That query id is in use. Pick a new one.');
    if (openQueries.size >= limits.openQueries) throw tooBusy();
    const query = startQuery({
      connect,
      withSlot,
      limits,
      encode: (connection, fail) => encode(request, connection, fail),
    });
    openQueries.set(request.id, { query });
    await advance(request.id, () => query.prefetch());
  }

  return {
    open: (request) =>
      open(request).catch((error: unknown) => {
        if (!(error instanceof Mended)) throw error;
        closedIds.delete(request.id);
        return open(request);
      }),
    async read(id) {
      const page = await advance(id, ({ query }) => query.nextPage(limits.pageBytes, inlinePage));
      if (page.done) await close(id);
      return page;
    },
    stage: (id) =>
      advance(id, (entry) =>
        entry.query.nextPage(limits.stagedPageBytes, (bytes, done) => {
          const stagedFile = (entry.pageFile ??= join(stagingFolder, `page-${crypto.randomUUID()}`));
          try {
            // A file that is overwritten gets flushed to the disk. A new one is gone before that.
            rmSync(stagedFile, { force: true });
            writeFileSync(stagedFile, bytes);
            return { stagedFile, done };
          } catch {
            return inlinePage(bytes, done);
          }
        }),
      ),
    close,
    closeAll: async () => void (await Promise.all([...openQueries.keys()].map(close))),
  };
}
