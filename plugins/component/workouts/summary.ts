import { pageToSql, spanToSql, textToSql, yearEnding, type Host, type Span } from '@shenas/sdk/browser';

export interface Workout {
  id: string;
  source: string;
  date: string | null;
  start_at: string | null;
  sport: string;
  name: string | null;
  duration_s: number | null;
  distance_m: number | null;
  avg_hr: number | null;
}

/** A sum is null when no workout has that measure. */
export interface Totals {
  workouts: number;
  duration_s: number | null;
  distance_m: number | null;
}

export interface Summary {
  /** Of all sports in the span, the most time first. */
  sports: (Totals & { sport: string })[];
  /** The rest is of the chosen sport, if there is one. */
  total: Totals;
  periods: (Totals & { date: string })[];
  /** The year that ends with the span. */
  days: (Totals & { date: string })[];
  /** One page of the span's, newest first. */
  workouts: Workout[];
  page: number;
  /** In or out of the span. */
  last: string | null;
  undated: number;
}

export interface Selection {
  span: Span;
  sport: string | null;
}

export const sportSql = "coalesce(sport, 'other')";
const totalsSql = 'count(*) AS workouts, sum(duration_s) AS duration_s, sum(distance_m) AS distance_m';

/** One query, since each use of the view matches the copies of every workout again. */
export async function loadSummary(
  host: Pick<Host, 'query'>,
  { span, sport }: Selection,
  page: number,
): Promise<Summary> {
  const rows = await host.query<Totals & Workout & { part: string; date: string }>(
    `WITH known AS MATERIALIZED (
       SELECT id, source, date, start_at, ${sportSql} AS sport, name, duration_s, distance_m, avg_hr FROM metrics.workouts
     ),
     chosen AS (FROM known WHERE ${sport === null ? 'true' : `sport = ${textToSql(sport)}`}),
     shown AS (FROM chosen WHERE ${spanToSql(span)})
     FROM (
       SELECT 'sport' AS part, sport, ${totalsSql} FROM known WHERE ${spanToSql(span)} GROUP BY sport
       UNION ALL BY NAME SELECT 'total' AS part, ${totalsSql} FROM shown
       UNION ALL BY NAME
       SELECT 'period' AS part, date_trunc('${span.period}', date)::DATE AS date, ${totalsSql} FROM shown GROUP BY ALL
       UNION ALL BY NAME
       SELECT 'day' AS part, date, ${totalsSql} FROM chosen WHERE ${spanToSql(yearEnding(span.to))} GROUP BY date
       UNION ALL BY NAME SELECT 'ever' AS part, max(date) AS date, count(*) - count(date) AS workouts FROM chosen
       UNION ALL BY NAME (
         SELECT 'workout' AS part, * FROM shown ORDER BY date DESC, start_at DESC, id
         ${pageToSql(page)}
       )
     )
     ORDER BY date DESC, start_at DESC, id, duration_s DESC, sport`,
  );
  const partOf = (name: string): typeof rows => rows.filter(({ part }) => part === name);
  const [ever] = partOf('ever');
  return {
    sports: partOf('sport'),
    total: partOf('total')[0] ?? { workouts: 0, duration_s: null, distance_m: null },
    periods: partOf('period'),
    days: partOf('day'),
    workouts: partOf('workout'),
    page,
    last: ever?.date ?? null,
    undated: ever?.workouts ?? 0,
  };
}

/** The SELECT of the rows behind a total. */
export function workoutRowsSql(span: Pick<Span, 'from' | 'to'>, sport: string | null): string {
  const ofSport = sport === null ? '' : ` AND ${sportSql} = ${textToSql(sport)}`;
  return `SELECT * FROM metrics.workouts\nWHERE ${spanToSql(span)}${ofSport}\nORDER BY start_at`;
}
