import { changesByKind, type Correction, type CorrectionKind } from '../../../lib/contracts/corrections.ts';
import { everySource, kinds } from './kinds.ts';
import type { Tables } from './tables.ts';

/** Newest rows first. `ids` is a SQL list that narrows them. */
export function readCorrections(tables: Tables, kind: CorrectionKind, ids?: string): Promise<Correction[]> {
  return tables.select(`
    SELECT '${kind}' AS kind, id, source, field, value, original, date, label
    FROM (${kind === 'daily' ? dailyCorrections : fieldCorrections(kind)})
    ${ids === undefined ? '' : `WHERE id IN (${ids})`}
    ORDER BY date DESC, id, source, field`);
}

function fieldCorrections(kind: CorrectionKind): string {
  const fields = Object.keys(changesByKind[kind].shape).filter((field) => field !== 'hidden');
  const originals = fields.map((field) => `WHEN '${field}' THEN held."${field}"::VARCHAR`);
  return `
    SELECT row_id AS id, row_source AS source, field, nullif(value, '') AS value,
      CASE field ${originals.join(' ')} END AS original, date, label
    FROM ${kinds[kind].table}
    LEFT JOIN (${kinds[kind].rows}) AS held ON held.source = row_source AND held.id = row_id`;
}

/** A number that was typed is a correction only where a source also has one. */
const dailyCorrections = `
  WITH held AS (FROM (${kinds.daily.rows}) JOIN metrics.fitness_source_order USING (source))
  SELECT id, NULL AS source, 'value' AS field, typed.value::VARCHAR AS value,
    arg_min(held.value, place)::VARCHAR AS original, date, label
  FROM canonical.daily AS typed JOIN held USING (date, metric) WHERE typed.source = 'manual' GROUP BY ALL
  UNION ALL
  SELECT row_id, nullif(row_source, '${everySource}'), field, fix.value, arg_min(held.value, place)::VARCHAR, date, label
  FROM ${kinds.daily.table} AS fix
  LEFT JOIN held ON id = row_id AND if(row_source = '${everySource}', true, row_source = held.source)
  GROUP BY ALL`;
