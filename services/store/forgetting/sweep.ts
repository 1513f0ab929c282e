/**
 * Carries out the rules. An event that had not seen a rule and holds rows that it covers is erased, and its other
 * rows are issued again under their origin. Derived events of that source are erased whole, since any of their
 * rows may stem from the forgotten ones. Every device sweeps what it holds, so copies that the forgetting device
 * never saw go too. A reissue holds nothing that the known rules cover, so sweeping ends.
 */
import { randomUUID } from 'node:crypto';
import type { DuckDBConnection } from '@duckdb/node-api';
import type { EventSet } from '../../../lib/contracts/event-log.ts';
import type { Cursors } from '../../../lib/contracts/tables.ts';
import { ShenasError } from '../../../lib/errors.ts';
import { readState, writeState } from '../database.ts';
import { stageRows } from '../difference.ts';
import { hasSeen, isAfter, readCursors, readEntries, type Entry } from '../ledger.ts';
import { selectVersions } from '../payloads.ts';
import type { StagedChange } from '../replica.ts';
import { quoteText } from '../sql.ts';
import { matchKeys, readRules, rulesTable, type Rule } from './rules.ts';
import { ownerOf, readLoggedSources, stemsFrom, type Pipes } from './sources.ts';

/** An event with the condition that its forgotten rows meet. */
export interface Hit {
  entry: Entry;
  condition: string;
  survivors: number;
}

export interface Sweeper {
  device: string;
  pipes(): Promise<Pipes>;
}

const everyRow = 'true';

/** Tries new rules on all events, and all rules on new events. */
export async function findUnswept(connection: DuckDBConnection, sweeper: Sweeper): Promise<Hit[]> {
  if ((await connection.runAndReadAll(`FROM ${rulesTable} LIMIT 1`)).currentRowCount === 0) return [];
  const cursors = JSON.stringify(await readCursors(connection));
  const state = (await readState(connection, 'swept')) ?? '{}';
  if (state === cursors) return [];
  const swept = JSON.parse(state) as Cursors;
  const rules = await readRules(connection);
  const hasNewRule = rules.some(({ written }) => written && written.seq > (swept[written.log] ?? 0));
  const entries = await readEntries(connection, hasNewRule ? 'true' : isAfter(swept));

  const further = await findFurtherTables(connection, { entries, rules }, sweeper);
  const hits = await findHits(connection, entries, [...rules, ...(further ?? [])]);
  if (hits.length === 0 && further) await writeState(connection, 'swept', cursors);
  return hits;
}

export async function findHits(
  connection: DuckDBConnection,
  entries: Entry[],
  rules: Rule[],
): Promise<Hit[]> {
  const suspects = entries.map((entry) => ({ entry, condition: matchForgotten(entry, rules), survivors: 0 }));
  const hits = suspects.filter(({ condition }) => condition === everyRow);
  const groups = Map.groupBy(
    suspects.filter(({ entry, condition }) => condition && condition !== everyRow && !entry.waiting),
    ({ entry, condition }) => JSON.stringify([entry.shape, condition]),
  );
  for (const group of groups.values()) {
    const { entry, condition } = group[0] as Hit;
    const versions = selectVersions(
      group.map((suspect) => suspect.entry),
      entry.shape,
    );
    const result = await connection.runAndReadAll(`
      SELECT _entry, count() FILTER (NOT hit) FROM (SELECT _entry, (${condition}) AS hit FROM (${versions}))
      GROUP BY _entry HAVING bool_or(hit) ORDER BY _entry`);
    for (const [index, survivors] of result.getRows())
      hits.push({ ...(group[Number(index)] as Hit), survivors: Number(survivors) });
  }
  return hits;
}

export async function stageErasure(
  connection: DuckDBConnection,
  hits: Hit[],
  folder: string,
): Promise<{ reissues: StagedChange[]; erase: EventSet }> {
  const run = randomUUID();
  const seen = await readCursors(connection);
  const reissues: StagedChange[] = [];
  const erase: EventSet = {};
  for (const { entry, condition, survivors } of hits) {
    const { log, seq, table, shape, origin } = entry;
    (erase[log] ??= []).push(seq);
    if (survivors === 0) continue;
    const kept = `FROM (${selectVersions([entry], shape)}) WHERE NOT (${condition})`;
    for (const { stagedFile, rows } of await stageRows(connection, { shape, rows: kept }, folder)) {
      reissues.push({ change: { table, shape, run, rows, seen, origin }, stagedFile });
    }
  }
  return { reissues, erase };
}

/** Empty when no rule bears on the event. */
function matchForgotten({ table, shape, origin, derived }: Entry, rules: Rule[]): string {
  const unseen = rules.filter(({ written }) => !written || !hasSeen(origin, written));
  if (derived) return unseen.some((rule) => stemsFrom(derived.transform, rule)) ? everyRow : '';
  const named = unseen.filter((rule) => rule.table === table);
  if (table.startsWith('raw.')) {
    return named.some(({ salt }) => salt === null) ? everyRow : matchKeys(named, shape).join(' OR ');
  }
  if (!table.startsWith('canonical.') || shape.columns.source !== 'text') return '';
  const sources = unseen
    .filter((rule) => rule.salt === null && (rule.table === null || rule.table === table))
    .map(({ source }) => `source IS NOT DISTINCT FROM ${quoteText(source)}`);
  return [...new Set(sources), ...matchKeys(named, shape)].join(' OR ');
}

/**
 * Rules for the raw tables of a forgotten source that the forgetting device did not have. Only a device that wrote
 * to such a table decides this: another may not know of a pipe with a longer name, and would erase its data.
 * Gives nothing while the pipes cannot be listed, so that it is tried again.
 */
async function findFurtherTables(
  connection: DuckDBConnection,
  { entries, rules }: { entries: Entry[]; rules: Rule[] },
  { device, pipes }: Sweeper,
): Promise<Rule[] | undefined> {
  const logged = await readLoggedSources(connection);
  const own = entries.filter(({ origin }) => origin.device === device);
  const candidates = rules
    .filter(({ table }) => table === null)
    .flatMap((rule) => {
      const unseen = own.filter(({ origin }) => rule.written && !hasSeen(origin, rule.written));
      return [...new Set(unseen.map(({ table }) => table))]
        .filter((table) => ownerOf(table, logged) === rule.source)
        .filter((table) => !rules.some((named) => named.id === rule.id && named.table === table))
        .map((table) => ({ ...rule, table }));
    });
  if (candidates.length === 0) return [];
  try {
    const { installed, available } = await pipes();
    return candidates.filter(
      ({ table, source }) => ownerOf(table, [...logged, ...installed, ...available]) === source,
    );
  } catch (error) {
    if (error instanceof ShenasError && error.kind === 'unavailable') return undefined;
    throw error;
  }
}
