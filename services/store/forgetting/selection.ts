/** Finds what a request to forget covers, in every version that the log holds, and drafts the rules for it. */
import { randomBytes } from 'node:crypto';
import type { DuckDBConnection } from '@duckdb/node-api';
import type { Forgetting, ForgetReport } from '../../../lib/contracts/store.ts';
import type { TableShape } from '../../../lib/contracts/tables.ts';
import { messageOf, ShenasError } from '../../../lib/errors.ts';
import { readEntries } from '../ledger.ts';
import { newestFirst, selectVersions } from '../payloads.ts';
import { assertSingleSelect } from '../query/guard.ts';
import { defaultLimits } from '../query/limits.ts';
import { readShapes } from '../shapes.ts';
import { quoteName, quoteText } from '../sql.ts';
import { hashKey, readRules, rulesTable, type Rule } from './rules.ts';
import { manualSource, ownerOf, readLoggedSources, type Pipes } from './sources.ts';

export interface Selection {
  report: ForgetReport;
  /** Their rows are in `draftedRules` for as long as the work runs. */
  rules: Rule[];
}

export const draftedRules = 'temp.drafted_rules';
const sampleRows = 5;

export function isWholeSource({ table, where, containing }: Forgetting): boolean {
  return table === undefined && where === undefined && containing === undefined;
}

export async function withSelection<T>(
  connection: DuckDBConnection,
  { request, pipes }: { request: Forgetting; pipes: Pipes },
  work: (selection: Selection) => Promise<T>,
): Promise<T> {
  const { source, where, containing } = request;
  const shapeByTable = await chooseTables(connection, request, pipes);
  const isNarrowed = where !== undefined || containing !== undefined;
  const standing = await readRules(connection);
  const id = randomBytes(16).toString('hex');
  const selection: Selection = { report: { tables: [] }, rules: [] };

  async function draft(table: string | null, keys?: { salt: string; shape: TableShape }): Promise<void> {
    const hashes = keys ? `${hashKey(keys.shape, keys.salt)} FROM temp.chosen` : 'NULL';
    const salt = keys?.salt ?? null;
    await connection.run(`INSERT INTO ${draftedRules} SELECT DISTINCT $1, $2, $3, $4, ${hashes}`, [
      id,
      source,
      table,
      salt,
    ]);
    selection.rules.push({ id, source, table, salt, storedIn: draftedRules, written: null });
  }

  try {
    await connection.run(
      `CREATE OR REPLACE TEMP TABLE drafted_rules AS SELECT id, source, table_name, salt, hash FROM ${rulesTable} LIMIT 0`,
    );
    for (const [table, shape] of shapeByTable) {
      const rows = await chooseRows(connection, { table, shape }, request);
      if (rows > 0)
        selection.report.tables.push({ table, rows, sample: await readSample(connection, shape) });
      if (!isNarrowed) await draft(table);
      if (rows > 0 && (isNarrowed || (table.startsWith('raw.') && !isWholeSource(request)))) {
        // One salt for a table, so that an import hashes each key once however often something was forgotten.
        const salt = standing.find((rule) => rule.table === table && rule.salt)?.salt;
        await draft(table, { shape, salt: salt ?? randomBytes(16).toString('hex') });
      }
    }
    if (isWholeSource(request)) await draft(null);
    if (selection.report.tables.length === 0) {
      const tables = [...shapeByTable.keys()].join(', ') || 'any table';
      const cure = isNarrowed
        ? 'Check the condition with `shenasctl query`.'
        : await listSources(connection, pipes);
      throw new ShenasError('not-found', `There is nothing of ${source} to forget in ${tables}. ${cure}`);
    }
    return await work(selection);
  } finally {
    await connection.run(
      `DROP TABLE IF EXISTS ${draftedRules}; DROP TABLE IF EXISTS temp.chosen; DROP VIEW IF EXISTS temp.versions`,
    );
  }
}

async function chooseTables(
  connection: DuckDBConnection,
  request: Forgetting,
  pipes: Pipes,
): Promise<Map<string, TableShape>> {
  const { source, table, where } = request;
  const sources = await readKnownSources(connection, pipes);
  if (!sources.includes(source)) {
    throw new ShenasError(
      'not-found',
      `There is no source ${source}. ${await listSources(connection, pipes)}`,
    );
  }
  if (where !== undefined && table === undefined) {
    throw new ShenasError('invalid', 'A condition is about one table. Name it with --table.');
  }
  const all = [...(await readShapes(connection))];
  const raw = all.filter(([name]) => ownerOf(name, sources) === source);
  const canonical = all.filter(
    ([name, { columns }]) => name.startsWith('canonical.') && columns.source === 'text',
  );
  if (isWholeSource(request)) return new Map([...raw, ...canonical]);

  const isManual = source === manualSource;
  const own = isManual ? canonical : raw;
  const listed = `The tables of ${source} are: ${own.map(([name]) => name).join(', ') || 'none'}.`;
  if (!isManual && table !== undefined && /^(metrics|canonical)\./.test(table)) {
    const cause = `The rows of ${source} in ${table} are computed from its raw tables, so choose rows there.`;
    throw new ShenasError('invalid', `${cause} ${listed}`);
  }
  const spellings = (name: string): string[] => {
    const bare = name.slice(name.indexOf('.') + 1);
    return isManual ? [name, bare, `metrics.${bare}`, `metrics.${bare}_all`] : [name, bare];
  };
  const chosen = table === undefined ? own : own.filter(([name]) => spellings(name).includes(table));
  if (table !== undefined && chosen.length === 0) {
    throw new ShenasError('not-found', `${source} has no table ${table}. ${listed}`);
  }
  if (!isManual && !pipes.installed.includes(source)) {
    throw new ShenasError(
      'invalid',
      `The pipe ${source} is not installed here, so the rows that stay could not be computed again. ` +
        `Run \`shenasctl pipe add ${source}\` first, do this on a device that has it, or forget the whole source.`,
    );
  }
  return new Map(chosen);
}

async function readKnownSources(
  connection: DuckDBConnection,
  { installed, available }: Pipes,
): Promise<string[]> {
  return [
    ...new Set([manualSource, ...installed, ...available, ...(await readLoggedSources(connection))]),
  ].sort();
}

async function listSources(connection: DuckDBConnection, pipes: Pipes): Promise<string> {
  return `The sources are: ${(await readKnownSources(connection, pipes)).join(', ')}.`;
}

/** Leaves the newest matching version of each key in `temp.chosen`, and counts them. */
async function chooseRows(
  connection: DuckDBConnection,
  { table, shape }: { table: string; shape: TableShape },
  { source, where, containing }: Forgetting,
): Promise<number> {
  const entries = await readEntries(
    connection,
    `table_name = ${quoteText(table)} AND waiting IS NULL
     AND (transform IS NULL OR starts_with(transform, ${quoteText(`${source}/`)}))`,
  );
  if (entries.length === 0) return 0;
  const isCanonical = table.startsWith('canonical.');
  await connection.run(`
    CREATE OR REPLACE TEMP VIEW versions AS FROM (${selectVersions(entries, shape)})
    ${isCanonical ? `WHERE source = ${quoteText(source)}` : ''}`);

  const conditions = ['true'];
  if (where !== undefined) {
    // Once bare, which no unbalanced bracket passes, and once as it will run.
    await assertSingleSelect(connection, `SELECT 1 WHERE ${where}`);
    await assertSingleSelect(connection, `SELECT 1 WHERE (${where}\n)`);
    // A deletion is all nulls, which were never the row's values.
    conditions.push(`NOT _deleted AND (${where}\n)`);
  }
  if (containing !== undefined) {
    // Otherwise "man" would be found in every manual entry.
    const texts = Object.entries(shape.columns)
      .filter(([name]) => !isCanonical || (name !== 'source' && name !== 'source_device'))
      .map(([name, type]) =>
        type === 'list' ? `array_to_string(${quoteName(name)}, chr(10))` : `${quoteName(name)}::VARCHAR`,
      );
    conditions.push(
      `(${texts.map((text) => `contains(lower(${text}), lower($1))`).join(' OR ') || '$1 IS NULL'})`,
    );
  }
  const timer = setTimeout(
    () => connection.interrupt(),
    where === undefined ? 2 ** 31 - 1 : defaultLimits.timeMs,
  );
  try {
    await connection.run(
      `CREATE OR REPLACE TEMP TABLE chosen AS
       SELECT * FROM temp.versions AS ${quoteName(table.slice(table.indexOf('.') + 1))} WHERE ${conditions.join(' AND ')}
       QUALIFY row_number() OVER (PARTITION BY ${shape.key.map(quoteName).join(', ')} ORDER BY _deleted, ${newestFirst}) = 1`,
      containing === undefined ? [] : [containing],
    );
  } catch (error) {
    if (where === undefined) throw error;
    // As a ShenasError, whose text reaches the person and no log.
    const cause = messageOf(error).split('\n')[0];
    const columns = Object.keys(shape.columns).join(', ');
    throw new ShenasError('invalid', `The condition failed: ${cause} Correct it; ${table} has ${columns}.`);
  } finally {
    clearTimeout(timer);
  }
  return Number((await connection.runAndReadAll('SELECT count() FROM temp.chosen')).value(0, 0));
}

async function readSample(
  connection: DuckDBConnection,
  shape: TableShape,
): Promise<Record<string, unknown>[]> {
  const list = (names: string[]): string => names.map(quoteName).join(', ');
  const result = await connection.runAndReadAll(
    `SELECT ${list(Object.keys(shape.columns))} FROM temp.chosen ORDER BY ${list(shape.key)} LIMIT ${sampleRows}`,
  );
  return result.getRowObjectsJson();
}
