import type { DuckDBConnection } from '@duckdb/node-api';
import { createSerial } from '../../lib/serial.ts';
import { Projection, type ProjectionParts } from './projection.ts';
import { Replica } from './replica.ts';

export interface Store {
  /** Gives the work the projection to itself. */
  change<T>(work: (projection: Projection) => Promise<T>): Promise<T>;
  /** Applies what the log holds by now. Calls that are waiting for their turn share one. */
  catchUp(): ReturnType<Projection['report']>;
  /** A connection for reading, which the caller closes. */
  connect(): Promise<DuckDBConnection>;
  /** Fills a new file from the log. The old one serves until the new one is whole. */
  rebuild(): Promise<number>;
  close(): Promise<void>;
}

export async function openStore(parts: ProjectionParts): Promise<Store> {
  const serial = createSerial();
  const replica = await Replica.open(parts);
  const projection = new Projection(replica, parts);
  try {
    await projection.catchUp();
  } catch (error) {
    replica.close();
    throw error;
  }

  let queued: ReturnType<Store['catchUp']> | undefined;
  return {
    change: (work) => serial(() => work(projection)),
    catchUp: () =>
      (queued ??= serial(() => {
        queued = undefined;
        return projection.report();
      })),
    connect: () => replica.connect(),
    rebuild: () =>
      serial(async () => {
        const events = await replica.rebuild();
        await projection.catchUp();
        return events;
      }),
    close: () => serial(async () => replica.close()),
  };
}
