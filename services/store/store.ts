import type { DuckDBConnection } from '@duckdb/node-api';
import type { Result } from '../../lib/contracts/index.ts';
import type { Forgetting, ForgetReport } from '../../lib/contracts/store.ts';
import { isDiskFull, ShenasError } from '../../lib/errors.ts';
import { createSerial } from '../../lib/serial.ts';
import { isDamage, needsReopening } from './faults.ts';
import { isWholeSource } from './forgetting/selection.ts';
import { manualSource } from './forgetting/sources.ts';
import { Projection, type ProjectionParts } from './projection.ts';
import { Replica } from './replica.ts';

export interface Store {
  /** Gives the work the projection to itself. */
  change<T>(work: (projection: Projection) => Promise<T>): Promise<T>;
  /** Applies what the log holds by now. Calls that are waiting for their turn share one. */
  catchUp(): ReturnType<Projection['report']>;
  /** Returns once the canonical rows that stem from the surviving raw ones are back. */
  forget(request: Forgetting): Promise<ForgetReport>;
  /** A connection for reading, which the caller closes. */
  connect(): Promise<DuckDBConnection>;
  /** Fills a new file from the log. The old one serves until the new one is whole. */
  rebuild(): Promise<number>;
  /** Cures the fault of the file that a read has met, if it is one, and says whether to read again. */
  recover(error: unknown): Promise<boolean>;
  close(): Promise<void>;
}

export interface StoreParts extends ProjectionParts {
  /** The database may lack events of the log, and needs a catch-up later. */
  onBehind?(error: unknown): void;
  runTransforms?(): Promise<Result<'transforms.run'>>;
  /** How long after its last use the store gives memory back. */
  restMs?: number;
}

export async function openStore(parts: StoreParts): Promise<Store> {
  const inTurn = createSerial();
  const replica = await Replica.open(parts);
  const projection = new Projection(replica, parts);
  let recoveries = 0;
  let isClosed = false;
  let waiting = 0;
  const rest = setTimeout(() => {
    // Work in hand starts the wait anew when it ends.
    if (waiting > 0) return;
    void inTurn(async () => isClosed || (await replica.releaseMemory()) || rest.refresh());
  }, parts.restMs ?? 15_000).unref();

  function serial<T>(work: () => Promise<T>): Promise<T> {
    waiting++;
    return inTurn(work).finally(() => {
      waiting--;
      rest.refresh();
    });
  }

  async function recover(error: unknown): Promise<boolean> {
    if (!(await replica.recover(error))) return false;
    recoveries++;
    return true;
  }

  /** Work is safe to repeat: a write appends only what differs from the log. */
  function withRecovery<T>(work: () => Promise<T>): Promise<T> {
    return serial(async () => {
      try {
        return await work();
      } catch (error) {
        if (isDiskFull(error)) parts.onBehind?.(error);
        if (!(await recover(error))) throw error;
        return work();
      }
    });
  }

  try {
    await withRecovery(() => projection.catchUp()).catch(async (error: unknown) => {
      // The mesh needs a store that runs, to fetch what the log lacks.
      await replica.stayBehind(error);
      parts.onBehind?.(error);
    });
  } catch (error) {
    isClosed = true;
    replica.close();
    throw error;
  }

  let queued: ReturnType<Store['catchUp']> | undefined;
  return {
    change: (work) => withRecovery(() => work(projection)),
    catchUp: () =>
      (queued ??= withRecovery(() => {
        queued = undefined;
        return projection.report();
      })),
    async forget(request) {
      const { source } = request;
      const report = await withRecovery(() => projection.forget(request));
      if (source === manualSource || isWholeSource(request)) return report;
      // Out of turn, since the transforms call the store.
      const failure = (await parts.runTransforms?.())?.failures.find(
        ({ plugin, kind }) => plugin === source && kind !== 'schema',
      );
      if (!failure) return report;
      throw new ShenasError(
        'invalid',
        `The rows are forgotten, but the other rows of ${source} could not be computed again: ${failure.message}`,
      );
    },
    connect() {
      rest.refresh();
      return replica.connect();
    },
    rebuild: () =>
      serial(async () => {
        const events = await replica.rebuild();
        await projection.catchUp();
        return events;
      }),
    async recover(error) {
      if (!isDamage(error) && !needsReopening(error)) return false;
      // Every read in hand meets the same fault, and one cure serves them all.
      const before = recoveries;
      return serial(async () => recoveries > before || recover(error));
    },
    close: () =>
      inTurn(async () => {
        isClosed = true;
        replica.close();
      }),
  };
}
