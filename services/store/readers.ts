import { setTimeout as sleep } from 'node:timers/promises';
import type { DuckDBConnection } from '@duckdb/node-api';

export interface Readers {
  /** Opens a connection once `gate` has settled, and counts it from now until it is closed. */
  connect(gate: Promise<unknown>, open: () => Promise<DuckDBConnection>): Promise<DuckDBConnection>;
  /** Waits for the connections asked for so far. */
  allClosed(): Promise<unknown>;
  isAnyOpen(): boolean;
  /** Gives the reads in hand a short while to finish. */
  waitForLull(): Promise<void>;
}

const graceMs = 2_000;

/** A connection keeps its database open, so a file can be swapped only when none is left. */
export function createReaders(): Readers {
  const open = new Set<Promise<void>>();
  return {
    async connect(gate, openConnection) {
      const { promise, resolve } = Promise.withResolvers<void>();
      const release = (): void => {
        open.delete(promise);
        resolve();
      };
      open.add(promise);
      try {
        await gate;
        const connection = await openConnection();
        const close = connection.closeSync.bind(connection);
        connection.closeSync = () => {
          close();
          release();
        };
        return connection;
      } catch (error) {
        release();
        throw error;
      }
    },
    allClosed: () => Promise.all(open),
    isAnyOpen: () => open.size > 0,
    async waitForLull() {
      const deadline = performance.now() + graceMs;
      while (open.size > 0 && performance.now() < deadline) await sleep(5);
    },
  };
}
