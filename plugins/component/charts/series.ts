import { textToSql, type Host } from '@shenas/sdk/browser';
import type { Amount, Measure } from './measures.ts';
import { chooseSpan, periodStarts, type Span } from './periods.ts';

export interface Point {
  start: string;
  /** Null where nothing was recorded: a gap, not a zero. */
  value: Amount | null;
}

export interface Series {
  unit: string;
  /** Every unit that has data, the most used first. */
  units: string[];
  span: Span;
  points: Point[];
  overall: Amount | null;
  count: number;
}

interface Extent {
  unit: string;
  first: string;
  last: string;
}

/** A measure over the host's range, in one unit. Null when it has no data at all. */
export async function loadSeries(
  host: Host,
  measure: Measure,
  wantedUnit: string | undefined,
): Promise<Series | null> {
  const extents = await host.query<Extent>(
    `SELECT unit, min(date) AS "first", max(date) AS "last" FROM (${measure.rows})
     WHERE date IS NOT NULL GROUP BY unit ORDER BY count(*) DESC, unit`,
  );
  const extent = extents.find(({ unit }) => unit === wantedUnit) ?? extents[0];
  if (!extent) return null;

  const span = chooseSpan(extent.first, extent.last, host.range.days);
  // ROLLUP adds the row for the whole span, with no start.
  const rows = await host.query<{ start: string | null; value: Amount | null; count: number }>(
    `SELECT start, ${measure.combine}(value)::VARCHAR AS value, count(*) AS count
     FROM (
       SELECT date_trunc('${span.period}', date)::DATE AS start, value FROM (${measure.rows})
       WHERE unit = ${textToSql(extent.unit)} AND date BETWEEN DATE '${span.from}' AND DATE '${span.to}'
     ) GROUP BY ROLLUP (start)`,
  );
  const rowByStart = new Map(rows.map((row) => [row.start, row]));
  return {
    unit: extent.unit,
    units: extents.map(({ unit }) => unit),
    span,
    points: periodStarts(span).map((start) => ({ start, value: rowByStart.get(start)?.value ?? null })),
    overall: rowByStart.get(null)?.value ?? null,
    count: rowByStart.get(null)?.count ?? 0,
  };
}
