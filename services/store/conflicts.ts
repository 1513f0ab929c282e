/**
 * A key is in conflict when the writes to it that no other write had seen do not all agree. This is worked out
 * from the events each time, so it does not depend on the order in which they came. Resolving is one more write,
 * which has seen them all.
 */
import { randomUUID } from 'node:crypto';
import type { DuckDBConnection } from '@duckdb/node-api';
import type { Params, Result } from '../../lib/contracts/index.ts';
import type { Conflict } from '../../lib/contracts/store.ts';
import type { TableShape } from '../../lib/contracts/tables.ts';
import { ShenasError } from '../../lib/errors.ts';
import { stageRows } from './difference.ts';
import { hashKey, rulesTable } from './forgetting/rules.ts';
import { hasSeen, readCursors, readEntries, type Entry, type Origin } from './ledger.ts';
import { newestFirst, selectVersions } from './payloads.ts';
import { requireShape } from './proposals.ts';
import type { StagedChange } from './replica.ts';
import { schemasTable } from './schemas.ts';
import { quoteName, quoteText, sameValues } from './sql.ts';

const idLength = 12;
/** With up to three bytes a character, this fits a message on the bus. */
const listedCharacters = 2_000_000;

export async function listConflicts(
  connection: DuckDBConnection,
  limit: number,
): Promise<Result<'store.conflicts'>> {
  let total = 0;
  const found: { conflict: Conflict; time: number }[] = [];
  for await (const { table, shape } of contestedTables(connection)) {
    total += Number(
      (await connection.runAndReadAll('SELECT count() FROM temp.contested WHERE _rank = 1')).value(0, 0),
    );
    const result = await connection.runAndReadAll(`
      FROM temp.contested WHERE _conflict IN (
        SELECT _conflict FROM temp.contested WHERE _rank = 1 ORDER BY _time DESC, _conflict LIMIT ${limit})
      ORDER BY _rank`);
    for (const [id, rows] of Map.groupBy(result.getRowObjectsJson(), (row) => String(row['_conflict']))) {
      const pick = (row: Record<string, unknown> | undefined, names: string[]): Record<string, unknown> =>
        Object.fromEntries(names.map((name) => [name, row?.[name]]));
      const versions = rows.map((row) => ({
        device: String(row['_device']),
        writtenAt: new Date(Number(row['_time']) / 1000).toISOString(),
        row: row['_deleted'] ? null : pick(row, Object.keys(shape.columns)),
      }));
      found.push({
        conflict: { id, table, key: pick(rows[0], shape.key), versions },
        time: Number(rows[0]?.['_time']),
      });
    }
  }
  found.sort((a, b) => b.time - a.time || (a.conflict.id < b.conflict.id ? -1 : 1));
  const conflicts: Conflict[] = [];
  let characters = 0;
  for (const { conflict } of found.slice(0, limit)) {
    characters += JSON.stringify(conflict).length;
    if (characters > listedCharacters && conflicts.length > 0) break;
    conflicts.push(conflict);
  }
  return { total, conflicts };
}

export async function stageResolution(
  connection: DuckDBConnection,
  { id, keep }: Params<'store.resolve'>,
  folder: string,
): Promise<StagedChange[]> {
  if (id === undefined && keep !== 1) {
    throw new ShenasError('invalid', 'A version can be chosen for one conflict only. Give its id.');
  }
  const run = randomUUID();
  const seen = await readCursors(connection);
  const changes: StagedChange[] = [];
  for await (const { table, shape } of contestedTables(connection)) {
    const chosen = `FROM temp.contested WHERE ${id === undefined ? 'true' : `_conflict = ${quoteText(id)}`}`;
    const versions = Number((await connection.runAndReadAll(`SELECT max(_rank) ${chosen}`)).value(0, 0));
    if (versions === 0) continue;
    if (keep > versions) {
      throw new ShenasError(
        'invalid',
        `That conflict has ${versions} versions. Keep one from 1 to ${versions}.`,
      );
    }
    for (const { stagedFile, rows } of await stageRows(
      connection,
      { shape, rows: `${chosen} AND _rank = ${keep}` },
      folder,
    )) {
      changes.push({ change: { table, shape, run, rows, seen }, stagedFile });
    }
  }
  if (id !== undefined && changes.length === 0) {
    const cure = 'It may have been resolved or have changed: `shenasctl conflicts` lists those there are.';
    throw new ShenasError('not-found', `There is no conflict ${id}. ${cure}`);
  }
  return changes;
}

/** While a table is yielded, `temp.contested` has its conflicts' versions, with `_conflict` (the id) and `_rank`. */
async function* contestedTables(
  connection: DuckDBConnection,
): AsyncGenerator<{ table: string; shape: TableShape }> {
  const written = await readEntries(
    connection,
    `transform IS NULL AND waiting IS NULL AND table_name NOT IN ('config.views', '${schemasTable}', '${rulesTable}')`,
  );
  for (const [table, entries] of Map.groupBy(written, (entry) => entry.table)) {
    const rivals = findRivals(entries);
    if (rivals.length === 0) continue;
    const shape = await requireShape(connection, table);
    await connection.run(
      `CREATE OR REPLACE TEMP TABLE contested AS ${selectContested({ table, shape, entries, rivals })}`,
    );
    try {
      yield { table, shape };
    } finally {
      await connection.run('DROP TABLE temp.contested');
    }
  }
}

/** The events that have a concurrent one. Only their rows can be versions of a conflict. */
function findRivals(entries: Entry[]): Entry[] {
  const origins = entries.map(({ origin }) => origin).sort((a, b) => a.seq - b.seq);
  const chains = [...Map.groupBy(origins, ({ log }) => log)];
  return entries.filter(({ origin }) =>
    chains.some(([log, chain]) => {
      // Later events of a log have seen more, so the first one that this had not seen decides.
      const unseen = log === origin.log ? undefined : firstAfter(chain, origin.seen[log] ?? 0);
      return unseen !== undefined && !hasSeen(unseen, origin);
    }),
  );
}

function firstAfter(chain: Origin[], seq: number): Origin | undefined {
  let [low, high] = [0, chain.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((chain[middle] as Origin).seq > seq) high = middle;
    else low = middle + 1;
  }
  return chain[low];
}

function selectContested({
  table,
  shape,
  entries,
  rivals,
}: {
  table: string;
  shape: TableShape;
  entries: Entry[];
  rivals: Entry[];
}): string {
  const earliest = [...Map.groupBy(rivals, ({ origin }) => origin.log)].map(([log, group]) => ({
    log,
    seq: group.reduce((least, { origin }) => Math.min(least, origin.seq), Infinity),
  }));
  const witnesses = entries.filter(({ origin }) => earliest.some((rival) => hasSeen(origin, rival)));
  const sightings = witnesses.flatMap(({ origin }, index) =>
    earliest.map(({ log }) => ({
      _entry: index,
      _seen_log: log,
      _seen_seq: log === origin.log ? origin.seq - 1 : (origin.seen[log] ?? 0),
    })),
  );
  const key = shape.key.map(quoteName).join(', ');
  const compared = Object.keys(shape.columns).filter((name) => name !== 'source_device');
  const differs = `count(DISTINCT row(_deleted, ${[...shape.key, ...compared].map(quoteName).join(', ')})) > 1`;
  const rivalRows = selectVersions(rivals, shape);
  const witnessRows = witnesses.length > 0 ? selectVersions(witnesses, shape) : `FROM (${rivalRows}) LIMIT 0`;
  const sightingTypes = '[{"_entry":"INTEGER","_seen_log":"VARCHAR","_seen_seq":"BIGINT"}]';
  return `
    WITH
      disputed AS (SELECT ${key} FROM (${rivalRows}) GROUP BY ALL HAVING ${differs}),
      overtaken AS (
        SELECT ${key}, _seen_log, max(_seen_seq) AS _seen_seq
        FROM (${witnessRows}) AS witness
        SEMI JOIN disputed ON ${sameValues(shape.key, 'witness', 'disputed')}
        JOIN (SELECT unnest(from_json(${quoteText(JSON.stringify(sightings))}, '${sightingTypes}'), recursive := true))
          USING (_entry)
        GROUP BY ALL),
      -- DISTINCT, since two devices may each have reissued one write.
      unseen AS (
        SELECT DISTINCT rival.* EXCLUDE (_entry) FROM (${rivalRows}) AS rival
        SEMI JOIN disputed ON ${sameValues(shape.key, 'rival', 'disputed')}
        ANTI JOIN overtaken ON ${sameValues(shape.key, 'rival', 'overtaken')} AND _seen_log = _log AND _seen_seq >= _seq),
      conflicts AS (
        SELECT ${key}, string_agg(_log || ':' || _seq, ' ' ORDER BY _log) AS _writes
        FROM unseen GROUP BY ALL HAVING ${differs})
    SELECT *,
      left(sha256(${hashKey(shape, table)} || _writes), ${idLength}) AS _conflict,
      row_number() OVER (PARTITION BY ${key} ORDER BY ${newestFirst}) AS _rank
    FROM (SELECT unseen.*, _writes FROM unseen JOIN conflicts ON ${sameValues(shape.key, 'unseen', 'conflicts')})`;
}
