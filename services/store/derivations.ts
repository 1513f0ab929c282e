/** Decides whether a transform must run again. */
import { createHash } from 'node:crypto';
import type { DuckDBConnection } from '@duckdb/node-api';
import type { LogStatus } from '../../lib/contracts/event-log.ts';
import type { Transform } from '../../lib/contracts/store.ts';
import type { Cursors } from '../../lib/contracts/tables.ts';
import { nameTransform } from './forgetting/sources.ts';
import { isAfter, readCursors, readEntries } from './ledger.ts';
import { readShapes } from './shapes.ts';
import { quoteText } from './sql.ts';

export interface Derivation {
  derived: { transform: string; inputs: Cursors };
  /** The raw tables went with a revoked device, so the transform cannot run and its rows must go. */
  isOrphaned: boolean;
  fingerprint: string;
  cursors: Cursors;
}

/**
 * Another device's result is redone only if it missed raw events held here, or read some that no longer count.
 * Equal or incomparable inputs are left alone, so two devices with different SQL do not overwrite each other for ever.
 */
export async function findDueDerivation(
  connection: DuckDBConnection,
  transform: Transform,
  { generation, cuts }: LogStatus,
): Promise<Derivation | undefined> {
  const name = nameTransform(transform);
  const reads = transform.reads.map((table) => `raw.${table}`);
  const inputs = await readCursors(connection, reads);
  const fingerprint = createHash('sha256')
    .update(JSON.stringify([transform, inputs, generation]))
    .digest('hex');
  const memo = await connection.runAndReadAll(
    'SELECT cursors FROM internal.derivations WHERE transform = $1 AND fingerprint = $2',
    [name, fingerprint],
  );
  const computedAt = memo.getRows()[0]?.[0];
  const since = typeof computedAt === 'string' ? (JSON.parse(computedAt) as Cursors) : undefined;
  const arrived = await readEntries(connection, `transform = ${quoteText(name)} AND ${isAfter(since ?? {})}`);
  const theirs = arrived.map(({ derived }) => derived?.inputs ?? {});
  const readPastCuts = theirs.some((read) =>
    Object.entries(cuts).some(([log, cut]) => (read[log] ?? 0) > cut),
  );
  const missedRaw = theirs.some((read) => covers(inputs, read) && !covers(read, inputs));

  const shapeByTable = await readShapes(connection);
  const isOrphaned = reads.some((table) => !shapeByTable.has(table));
  if (!readPastCuts && (isOrphaned || (since && !missedRaw))) return undefined;
  return {
    derived: { transform: name, inputs },
    isOrphaned,
    fingerprint,
    cursors: await readCursors(connection),
  };
}

export async function recordDerivation(
  connection: DuckDBConnection,
  { derived, fingerprint, cursors }: Derivation,
): Promise<void> {
  await connection.run('INSERT OR REPLACE INTO internal.derivations VALUES ($1, $2, $3)', [
    derived.transform,
    fingerprint,
    JSON.stringify(cursors),
  ]);
}

function covers(wide: Cursors, narrow: Cursors): boolean {
  return Object.entries(narrow).every(([log, seq]) => (wide[log] ?? 0) >= seq);
}
