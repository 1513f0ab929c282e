/** A metric's recorded days, in order. A day is a count of days from 1970, and a missing one is absent. */
export interface Series {
  name: string;
  days: number[];
  values: number[];
}

export interface SeriesRow {
  metric: string;
  days: number[];
  amounts: number[];
}

/** Two metrics with fewer days in common are not compared. */
export const leastDays = 30;

/** The work grows with the square of this. */
export const mostMetrics = 100;

/** Needs no extension, so it also runs in DuckDB-WASM. */
export const seriesSql: string = `SELECT metric, list((date - DATE '1970-01-01')::INTEGER ORDER BY date) AS days,
    list(value ORDER BY date) AS amounts
  FROM metrics.daily WHERE abs(value) < 1e100 AND date BETWEEN DATE '1900-01-01' AND DATE '9999-12-31'
  GROUP BY metric ORDER BY count(*) DESC, metric LIMIT ${mostMetrics}`;

export function rowsToSeries(rows: SeriesRow[]): Series[] {
  return rows.map(({ metric, days, amounts }) => ({ name: metric, days, values: amounts }));
}

export function dayToDate(day: number): string {
  return new Date(day * 86_400_000).toISOString().slice(0, 10);
}
