/** How the store runs a plugin's SELECT, which it does on its one writing connection. */
import type { DuckDBConnection } from '@duckdb/node-api';
import type { TableShape } from '../../lib/contracts/tables.ts';
import { ShenasError } from '../../lib/errors.ts';
import { assertSingleSelect } from './query/guard.ts';
import { duckDbErrorToShenasError } from './query/select.ts';

export const pluginView = 'temp.transformed';

/** As a view, the plugin's text is never spliced into the middle of a statement. Compares its columns with the shape's. */
export async function createPluginView(
  connection: DuckDBConnection,
  sql: string,
  shape: TableShape,
): Promise<{ missing: string[]; unknown: string[] }> {
  await assertSingleSelect(connection, sql);
  await connection.run(`CREATE OR REPLACE TEMP VIEW transformed AS ${sql}`);
  const described = await connection.runAndReadAll(`DESCRIBE FROM ${pluginView}`);
  const given = described.getRows().map(([name]) => String(name).toLowerCase());
  return {
    missing: Object.keys(shape.columns).filter((name) => !given.includes(name)),
    // `SELECT *` brings the stamps along.
    unknown: given.filter((name) => !name.startsWith('_') && !Object.hasOwn(shape.columns, name)),
  };
}

export type PluginSqlGuard = <T>(sql: string, work: (signal: AbortSignal) => Promise<T>) => Promise<T>;

/** Bounds a SELECT's time and explains its faults. One that overran is not tried again until the store restarts. */
export function createPluginSqlGuard(limitMs = 5 * 60_000): PluginSqlGuard {
  const overran = new Set<string>();
  const tooSlow = (): ShenasError =>
    new ShenasError('limit', `The SQL ran for more than ${limitMs / 1000} s. Make it do less.`);
  return async (sql, work) => {
    if (overran.has(sql)) throw tooSlow();
    const signal = AbortSignal.timeout(limitMs);
    try {
      return await work(signal);
    } catch (error) {
      if (error !== signal.reason) throw duckDbErrorToShenasError(error);
      overran.add(sql);
      throw tooSlow();
    }
  };
}

export async function runUntil(
  connection: DuckDBConnection,
  sql: string,
  signal?: AbortSignal,
): Promise<void> {
  const interrupt = (): void => connection.interrupt();
  signal?.throwIfAborted();
  signal?.addEventListener('abort', interrupt);
  try {
    await connection.run(sql);
  } catch (error) {
    signal?.throwIfAborted();
    throw error;
  } finally {
    signal?.removeEventListener('abort', interrupt);
  }
}
