/**
 * A write that is only tried. Its payloads stay in the caller's folder, and the next write that is tried there is
 * compared with the stored rows as those would have left them. So files that overlap count each row once.
 */
import { existsSync } from 'node:fs';
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { DuckDBConnection } from '@duckdb/node-api';
import type { WriteReport } from '../../../lib/contracts/store.ts';
import { stageDifference, type Proposal } from '../difference.ts';
import type { Entry } from '../ledger.ts';
import { selectVersions } from '../payloads.ts';
import { readShape, widenShape } from '../shapes.ts';
import { conform, quoteName, quoteTable, sameValues } from '../sql.ts';

export async function rehearse(
  connection: DuckDBConnection,
  proposals: Proposal[],
  folder: string,
): Promise<WriteReport[]> {
  const path = join(folder, 'tried.json');
  const tried = existsSync(path) ? (JSON.parse(await readFile(path, 'utf8')) as Entry[]) : [];
  const reports: WriteReport[] = [];
  for (const proposal of proposals) {
    const { table } = proposal;
    const instead = await asIfApplied(
      connection,
      tried.filter((entry) => entry.table === table),
    );
    const { shape, report, payloads } = await stageDifference(connection, { ...proposal, instead }, folder);
    reports.push(report);
    for (const { stagedFile: payloadFile, rows } of payloads) {
      const place = { log: '', seq: tried.length };
      const origin = { ...place, device: '', time: tried.length, seen: {} };
      tried.push({ ...place, table, shape, rows, origin, payloadFile, derived: null, waiting: null });
    }
  }
  await writeFile(path, JSON.stringify(tried));
  return reports;
}

async function asIfApplied(connection: DuckDBConnection, entries: Entry[]): Promise<Proposal['instead']> {
  const last = entries.at(-1);
  if (!last) return undefined;
  const stored = await readShape(connection, last.table);
  const shape = widenShape(last.table, stored, last.shape);
  const versions = selectVersions(entries, shape);
  const written = `
    SELECT ${conform(shape, shape)} FROM (${versions})
    QUALIFY row_number() OVER (PARTITION BY ${shape.key.map(quoteName).join(', ')} ORDER BY _time DESC) = 1 AND NOT _deleted`;
  const untouched = `
    SELECT ${conform(stored, shape)} FROM ${quoteTable(last.table)} AS held
    ANTI JOIN (${versions}) AS tried ON ${sameValues(shape.key, 'held', 'tried')}`;
  return { shape, rows: stored ? `(${written}) UNION ALL (${untouched})` : written };
}
