/** Tells the faults of the database file by DuckDB's words, which is all that it gives. */
import { existsSync, renameSync } from 'node:fs';
import { isDiskFull, messageOf } from '../../lib/errors.ts';

/** Anchored, since a query can raise any text as an Invalid Input Error. */
const damage =
  /^\w+ Error: Failure while replaying WAL|^(IO|FATAL) Error:.*(Corrupt database file|not a valid DuckDB database file|Could not read enough bytes from file ".*\.duckdb"|database file with version number)/is;

export function isDamage(error: unknown): boolean {
  return causesOf(error).some((cause) => damage.test(messageOf(cause)) && !isDiskFull(cause));
}

/** After a failed checkpoint, DuckDB refuses everything until the file is opened again. */
export function needsReopening(error: unknown): boolean {
  return causesOf(error).some((cause) => messageOf(cause).startsWith('FATAL Error'));
}

/** Kept, since it may hold the only copy of what the log has lost. */
export function setAside(path: string): void {
  const aside = `${path}.damaged-${Date.now()}`;
  if (existsSync(`${path}.wal`)) renameSync(`${path}.wal`, `${aside}.wal`);
  renameSync(path, aside);
}

function causesOf(error: unknown): unknown[] {
  return error instanceof Error && error.cause ? [error, ...causesOf(error.cause)] : [error];
}
