import type { DuckDBConnection } from '@duckdb/node-api';
import { ShenasError } from '../../../lib/errors.ts';
import { createSerial } from '../../../lib/serial.ts';
import { ByteQueue } from './byte-queue.ts';
import { tooLarge, tooSlow, type QueryLimits } from './limits.ts';
import { duckDbErrorToShenasError } from './select.ts';
import type { WithSlot } from './slots.ts';

export interface RunningQuery {
  /** Computes the next page ahead of its reading, so that an early failure is known early. */
  prefetch(): Promise<void>;
  /** The bytes last only until `use` returns. */
  nextPage<T>(pageBytes: number, use: (bytes: Buffer, done: boolean) => T): Promise<T>;
  /** Interrupts the work in hand, and resolves once the connection is given back. */
  close(): Promise<void>;
}

interface QuerySetup {
  connect(): Promise<DuckDBConnection>;
  /** The result's bytes. It may call `fail` to stop work that is under way. */
  encode(connection: DuckDBConnection, fail: (reason: ShenasError) => void): AsyncGenerator<Uint8Array>;
  withSlot: WithSlot;
  limits: QueryLimits;
}

const interruptEveryMs = 20;

/** One query on its own connection, cut into pages and held to its limits. */
export function startQuery({ connect, encode, withSlot, limits }: QuerySetup): RunningQuery {
  const stop = new AbortController();
  const inTurn = createSerial();
  let connection: DuckDBConnection | undefined;
  const unsent = new ByteQueue();
  let isExhausted = false;
  let producedBytes = 0;
  let spentMs = 0;

  async function* produce(): AsyncGenerator<Uint8Array> {
    const opened = await connect();
    try {
      await opened.run('BEGIN TRANSACTION READ ONLY');
      connection = opened;
      yield* encode(opened, (reason) => stop.abort(reason));
    } finally {
      connection = undefined;
      // An unfinished result would keep its transaction, and block checkpoints, until it is garbage collected.
      await Promise.allSettled([opened.run('ROLLBACK')]);
      opened.closeSync();
    }
  }
  const pieces = produce();

  async function fillPage(pageBytes: number): Promise<void> {
    while (!isExhausted && unsent.length <= pageBytes) {
      stop.signal.throwIfAborted();
      const piece = await pieces.next();
      isExhausted = piece.done === true;
      if (piece.done) break;
      producedBytes += piece.value.length;
      if (producedBytes > limits.resultBytes) throw tooLarge(limits);
      unsent.push(piece.value);
    }
  }

  async function fillPageInTime(pageBytes: number): Promise<void> {
    const startedAt = performance.now();
    // Again and again, since DuckDB forgets an interrupt that lands between two statements.
    const watchdog = setInterval(() => {
      if (spentMs + performance.now() - startedAt > limits.timeMs) stop.abort(tooSlow(limits));
      if (stop.signal.aborted) connection?.interrupt();
    }, interruptEveryMs);
    try {
      await fillPage(pageBytes);
    } catch (error) {
      stop.abort(duckDbErrorToShenasError(error));
    } finally {
      clearInterval(watchdog);
      spentMs += performance.now() - startedAt;
      if (spentMs > limits.timeMs && !isExhausted) stop.abort(tooSlow(limits));
    }
  }

  async function ensurePage(pageBytes: number): Promise<void> {
    if (!isExhausted && unsent.length <= pageBytes)
      await withSlot(stop.signal, () => fillPageInTime(pageBytes));
    stop.signal.throwIfAborted();
  }

  return {
    prefetch: () => inTurn(() => ensurePage(limits.pageBytes)),
    nextPage: (pageBytes, use) =>
      inTurn(async () => {
        await ensurePage(pageBytes);
        const bytes = unsent.shift(pageBytes);
        return use(bytes, isExhausted && unsent.length === 0);
      }),
    async close() {
      stop.abort(cancelled());
      await inTurn(() => pieces.return(undefined));
    },
  };
}

export function cancelled(): ShenasError {
  return new ShenasError('not-found', 'The query was cancelled. Run it again to get its result.');
}
