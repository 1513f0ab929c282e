/**
 * Undoing an import gives each key that it supplied the newest version that still counts, or deletes the key if
 * none does. A version counts unless an undone import or an undo wrote it, and even then while some import that is
 * not undone claims it. So a later write stays, and the order of several undos makes no difference.
 * Another device's imports and undos are ordinary writes here.
 */
import type { DuckDBConnection } from '@duckdb/node-api';
import type { LoggedEvent } from '../../../lib/contracts/event-log.ts';
import type { UndoReport } from '../../../lib/contracts/store.ts';
import type { TableShape } from '../../../lib/contracts/tables.ts';
import { ShenasError } from '../../../lib/errors.ts';
import { stageRows } from '../difference.ts';
import { matchBarred, readRules } from '../forgetting/rules.ts';
import { readCursors, readEntries } from '../ledger.ts';
import { newestFirst, selectVersions } from '../payloads.ts';
import type { StagedChange } from '../replica.ts';
import { readShapes } from '../shapes.ts';
import { conform, quoteName, quoteTable, quoteText, sameValues } from '../sql.ts';
import { hashVersion, matchClaimed, selectClaims } from './claims.ts';
import type { ClaimFile, Receipts } from './receipts.ts';

export interface Undoing {
  run: string;
  receipts: Receipts;
  /** The ledger does not record which run wrote an event. */
  events: LoggedEvent[];
}

export const undoOf = (run: string): string => `undo:${run}`;

export async function stageUndo(
  connection: DuckDBConnection,
  { run, receipts, events }: Undoing,
  folder: string,
): Promise<{ report: UndoReport; changes: StagedChange[] }> {
  const imports = receipts.runs();
  if (!imports.includes(run)) {
    const cause = 'it stored nothing, or an earlier release or another device made it';
    const cure = 'To remove rows by source or by content, use `shenasctl forget`';
    throw new ShenasError('not-found', `The import ${run} cannot be undone here: ${cause}. ${cure}.`);
  }
  const runByEvent = new Map(
    events.flatMap(({ header }) => ('run' in header ? [[`${header.log}/${header.seq}`, header.run]] : [])),
  );
  // A crash can come between an undo's write and the mark on its receipt.
  const logged = new Set(runByEvent.values());
  const undone = imports.filter(
    (each) => each === run || logged.has(undoOf(each)) || receipts.isUndone(each),
  );
  const discounted = new Set<unknown>([...undone, ...undone.map(undoOf)]);
  const allClaims = receipts.claims();
  const rules = await readRules(connection);
  const seen = await readCursors(connection);

  const report: UndoReport = { tables: [] };
  const changes: StagedChange[] = [];
  for (const [table, shape] of await readShapes(connection)) {
    if (!table.startsWith('raw.')) continue;
    const entries = await readEntries(connection, `table_name = ${quoteText(table)} AND waiting IS NULL`);
    const writers = entries.map(({ origin }) => runByEvent.get(`${origin.log}/${origin.seq}`));
    const claims = allClaims.filter((file) => file.table === table);
    const own = backing(writers, claims, (each) => each === run);
    if (entries.length === 0 || own.entries.length + own.claims.length === 0) continue;
    const versions = `FROM (${selectVersions(entries, shape)}) WHERE NOT (${matchBarred(rules, table, shape) ?? 'false'})`;
    const others = backing(writers, claims, (each) => !discounted.has(each));
    try {
      await judge(connection, { table, shape, versions, own, others });
      const counts = await connection.runAndReadAll(`
        SELECT count() FILTER (_differs AND _deleted), count() FILTER (_differs AND NOT _deleted), count() FILTER (NOT _differs AND NOT _deleted)
        FROM verdicts`);
      const [removed = 0, restored = 0, kept = 0] = counts.getRows().flat().map(Number);
      report.tables.push({ table, removed, restored, kept });
      // As in any write, a deletion carries the key alone.
      const rows = `
        SELECT * FROM verdicts WHERE _differs AND NOT _deleted UNION ALL BY NAME
        SELECT ${shape.key.map(quoteName).join(', ')}, _deleted FROM verdicts WHERE _differs AND _deleted`;
      for (const payload of await stageRows(connection, { shape, rows }, folder)) {
        const change = { table, shape, run: undoOf(run), rows: payload.rows, seen };
        changes.push({ change, stagedFile: payload.stagedFile });
      }
    } finally {
      await connection.run('DROP TABLE IF EXISTS temp.judged; DROP TABLE IF EXISTS temp.verdicts');
    }
  }
  return { report, changes };
}

/** What some runs wrote, as indexes into a table's entries, and what they claim. */
interface Backing {
  entries: number[];
  claims: ClaimFile[];
}

function backing(writers: unknown[], claims: ClaimFile[], isAmong: (run: unknown) => boolean): Backing {
  return {
    entries: writers.flatMap((run, index) => (isAmong(run) ? [index] : [])),
    claims: claims.filter(({ run }) => isAmong(run)),
  };
}

/** Fills `verdicts` with the row or deletion that is to stand for each of the import's keys. */
async function judge(
  connection: DuckDBConnection,
  {
    table,
    shape,
    versions,
    own,
    others,
  }: { table: string; shape: TableShape; versions: string; own: Backing; others: Backing },
): Promise<void> {
  const isBacked = ({ entries, claims }: Backing): string => `
    _entry IN (SELECT unnest([${entries.join(', ')}]::INTEGER[])) OR ${matchClaimed(claims)}`;
  const hashed = `SELECT _time FROM (${selectClaims([...own.claims, ...others.claims])}) WHERE _hash IS NOT NULL`;
  await connection.run(`
    CREATE OR REPLACE TEMP TABLE judged AS SELECT *, ${isBacked(own)} AS _own, ${isBacked(others)} AS _counts
    FROM (SELECT *, if(_time IN (${hashed}), ${hashVersion(shape)}, 0) AS _hash FROM (${versions}));

    CREATE OR REPLACE TEMP TABLE verdicts AS
    SELECT due.*, if(_deleted, _held IS NOT NULL, _held IS NULL OR NOT (${sameValues(Object.keys(shape.columns), 'held', 'due')})) AS _differs
    FROM (
      SELECT ${conform(shape, shape)}, _deleted OR NOT _counts AS _deleted FROM judged
      WINDOW same AS (PARTITION BY ${shape.key.map(quoteName).join(', ')})
      QUALIFY bool_or(_own) OVER same AND row_number() OVER (same ORDER BY _counts DESC, ${newestFirst}) = 1
    ) AS due
    LEFT JOIN (SELECT *, true AS _held FROM ${quoteTable(table)}) AS held ON ${sameValues(shape.key, 'held', 'due')}`);
}
