import { createReadStream, rmSync, statSync } from 'node:fs';
import { DuckDBTypeId } from '@duckdb/node-api';
import type { ShenasError } from '../../../lib/errors.ts';
import { tooLarge, type QueryLimits } from './limits.ts';
import { quoteText } from '../sql.ts';
import { withCasts, type Select } from './select.ts';

const measureEveryMs = 50;

/** Parquet ends in an index of the whole, so it is written to `file` first and then read back. */
export async function* encodeParquet(
  select: Select,
  file: string,
  limits: QueryLimits,
  fail: (reason: ShenasError) => void,
): AsyncGenerator<Uint8Array> {
  const isTooLarge = (): boolean =>
    (statSync(file, { throwIfNoEntry: false })?.size ?? 0) > limits.resultBytes;
  const watchdog = setInterval(() => isTooLarge() && fail(tooLarge(limits)), measureEveryMs);
  try {
    await writeParquet(select, file);
    clearInterval(watchdog);
    if (isTooLarge()) throw tooLarge(limits);
    yield* createReadStream(file, { highWaterMark: limits.pageBytes });
  } finally {
    clearInterval(watchdog);
    rmSync(file, { force: true });
  }
}

export async function writeParquet(select: Select, file: string): Promise<void> {
  // DuckDB would round a sum of integers to a double.
  const sql = withCasts(select, ({ typeId }) =>
    typeId === DuckDBTypeId.HUGEINT ? 'DECIMAL(38,0)' : undefined,
  );
  await select.connection.run(
    `COPY (${sql}) TO ${quoteText(file)} (FORMAT parquet, COMPRESSION zstd, USE_TMP_FILE false)`,
  );
}
