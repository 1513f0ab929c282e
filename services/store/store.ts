import type { DuckDBConnection } from '@duckdb/node-api';
import type { Result } from '../../lib/contracts/index.ts';
import type { Forgetting, ForgetReport } from '../../lib/contracts/store.ts';
import { ShenasError } from '../../lib/errors.ts';
import { createSerial } from '../../lib/serial.ts';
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
  close(): Promise<void>;
}

export interface StoreParts extends ProjectionParts {
  runTransforms?(): Promise<Result<'transforms.run'>>;
  /** How long after its last use the store gives memory back. */
  restMs?: number;
}

export async function openStore(parts: StoreParts): Promise<Store> {
  const inTurn = createSerial();
  const replica = await Replica.open(parts);
  const projection = new Projection(replica, parts);
  try {
    await projection.catchUp();
  } catch (error) {
    replica.close();
    throw error;
  }

  let isClosed = false;
  const rest = setTimeout(() => {
    void inTurn(async () => isClosed || (await replica.releaseMemory()) || rest.refresh());
  }, parts.restMs ?? 15_000).unref();
  const serial = <T>(work: () => Promise<T>): Promise<T> => inTurn(work).finally(() => rest.refresh());

  let queued: ReturnType<Store['catchUp']> | undefined;
  return {
    change: (work) => serial(() => work(projection)),
    catchUp: () =>
      (queued ??= serial(() => {
        queued = undefined;
        return projection.report();
      })),
    async forget(request) {
      const { source } = request;
      const report = await serial(() => projection.forget(request));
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
    close: () =>
      inTurn(async () => {
        isClosed = true;
        replica.close();
      }),
  };
}
