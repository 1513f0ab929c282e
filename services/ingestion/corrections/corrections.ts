/**
 * A correction is one field of one source's row, kept beside it: a sync replaces the row and not the correction.
 * It holds for all copies of the row. A daily number's value is corrected by a manual entry, which comes first.
 */
import { parseOrExplain } from '../../../lib/bus.ts';
import {
  changesByKind,
  correctionKind,
  type CorrectedRow,
  type Correction,
  type CorrectionKind,
} from '../../../lib/contracts/corrections.ts';
import type { Params } from '../../../lib/contracts/index.ts';
import { ShenasError } from '../../../lib/errors.ts';
import { everySource, kinds } from './kinds.ts';
import { readCorrections } from './listing.ts';
import { hasTable, quoteText, requireTable, writeManual, type TableRow, type Tables } from './tables.ts';

interface Copy {
  source: string;
  id: string;
  standing_source: string;
  standing_id: string;
}

export async function listCorrections(tables: Tables, only?: CorrectionKind): Promise<Correction[]> {
  const lists: Correction[][] = [];
  for (const kind of only ? [only] : correctionKind.options) {
    if (await hasTable(tables, kinds[kind].table)) lists.push(await readCorrections(tables, kind));
  }
  return lists.flat();
}

export async function correct(
  tables: Tables,
  { changes, ...row }: Params<'ingestion.correct'>,
  { device, nowMs }: { device: string; nowMs: number },
): Promise<Correction[]> {
  const { kind, id } = row;
  const given = Object.entries(parseOrExplain(changesByKind[kind], changes) as object).filter(
    ([, value]) => value !== undefined,
  );
  if (given.length === 0) {
    const fields = Object.keys(changesByKind[kind].shape).join(', ');
    throw new ShenasError('invalid', `Nothing to change. Give one of: ${fields}.`);
  }
  const copies = await findCopies(tables, row);
  const named = copies.find((copy) => copy.id === id && copy.source === (row.source ?? copy.source));
  if (!named) throw noSuchRow(row);

  const source = kind === 'daily' ? (row.source ?? everySource) : named.source;
  const put = given.map(([field, value]): TableRow => {
    if (isTypedNumber(kind, field))
      return { table: 'canonical.daily', row: { ...idToDailyKey(id), value, source_device: device } };
    const key = { row_source: source, row_id: id, field };
    const corrected_at = new Date(nowMs).toISOString();
    return { table: kinds[kind].table, row: { ...key, value: String(value ?? ''), corrected_at } };
  });
  // Left on another copy, an earlier correction would win wherever a clock ran ahead.
  const outdated = (kind === 'daily' ? [] : await correctionsOf(tables, row, copies)).filter(
    (old) => given.some(([field]) => field === old.field) && (old.source !== source || old.id !== id),
  );
  await writeManual(tables, { put, remove: outdated.map(correctionToKey) });
  return correctionsOf(tables, row, copies);
}

export async function revertCorrection(
  tables: Tables,
  { field, ...row }: Params<'ingestion.revertCorrection'>,
): Promise<Correction[]> {
  const standing = await correctionsOf(tables, row, await findCopies(tables, row));
  const chosen = standing.filter((one) => one.field === (field ?? one.field));
  if (chosen.length === 0) {
    const cause = `The ${row.kind} row "${row.id}" has no correction${field ? ` of ${field}` : ''}.`;
    throw new ShenasError('not-found', `${cause} \`shenasctl corrections list\` shows them all.`);
  }
  await writeManual(tables, { remove: chosen.map(correctionToKey) });
  return chosen;
}

/** The row and all its copies, or none. */
async function findCopies(tables: Tables, { kind, id, source }: CorrectedRow): Promise<Copy[]> {
  await requireTable(tables, kinds[kind].table, kinds[kind].schema);
  const copies = await tables.select<Copy>(`
    WITH copies AS MATERIALIZED (${kinds[kind].copies})
    SELECT source, id, standing_source, standing_id FROM copies
    SEMI JOIN (FROM copies WHERE id = ${quoteText(id)} ${source ? `AND source = ${quoteText(source)}` : ''})
      USING (standing_source, standing_id)
    ORDER BY source, id`);
  if (new Set(copies.map((copy) => `${copy.standing_source}/${copy.standing_id}`)).size > 1) {
    const sources = copies.filter((copy) => copy.id === id).map((copy) => copy.source);
    throw new ShenasError(
      'invalid',
      `${sources.join(' and ')} each use the id "${id}". Name one with --source.`,
    );
  }
  return copies;
}

/** A correction whose row is gone can still be found, and so taken back. */
async function correctionsOf(tables: Tables, row: CorrectedRow, copies: Copy[]): Promise<Correction[]> {
  const ids = [row.id, ...copies.map(({ id }) => id)].map(quoteText).join(', ');
  return (await readCorrections(tables, row.kind, ids)).filter(({ source, id }) =>
    row.kind === 'daily' || copies.length === 0
      ? source === (row.source ?? source)
      : copies.some((copy) => copy.source === source && copy.id === id),
  );
}

function correctionToKey({ kind, source, id, field }: Correction): TableRow {
  return isTypedNumber(kind, field)
    ? { table: 'canonical.daily', row: idToDailyKey(id) }
    : { table: kinds[kind].table, row: { row_source: source ?? everySource, row_id: id, field } };
}

function isTypedNumber(kind: CorrectionKind, field: string): boolean {
  return kind === 'daily' && field === 'value';
}

function idToDailyKey(id: string): { date: string; metric: string } {
  const slash = id.indexOf('/');
  return { date: id.slice(0, slash), metric: id.slice(slash + 1) };
}

function noSuchRow({ kind, id, source }: CorrectedRow): ShenasError {
  const cure =
    kind === 'daily'
      ? 'Give DATE/METRIC, such as 2026-01-31/steps; `shenasctl daily set` enters a new number.'
      : `\`shenasctl query "FROM ${kinds[kind].view}"\` shows the ids.`;
  return new ShenasError(
    'not-found',
    `There is no ${kind} row "${id}"${source ? ` from ${source}` : ''}. ${cure}`,
  );
}
