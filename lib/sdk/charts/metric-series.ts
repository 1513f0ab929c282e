import { addDays, daysBetween, spanToSql, yearEnding, type Span } from '../browser/days.ts';
import type { Host } from '../browser/host.ts';
import { compareMetrics, describeMetric, type Metric } from '../browser/metrics.ts';
import { textToSql } from '../browser/text.ts';

/** A daily metric over a span. Averages are over the days that have a value. */
export interface MetricSeries {
  metric: Metric;
  /** Its latest day, in or out of the span. */
  last: string;
  days: number;
  average: number | null;
  /** The same, over as many days before the span. */
  before: { days: number; average: number | null };
  averageByStart: Map<string, number>;
}

/** Every metric of a page that has ever had a value, in the usual order. */
export async function loadMetricSeries(
  host: Pick<Host, 'query'>,
  span: Span,
  page: Metric['page'],
): Promise<MetricSeries[]> {
  const earlier = { from: addDays(span.from, -1 - daysBetween(span.from, span.to)), to: span.to };
  const [known, periods] = await Promise.all([
    host.query<{ metric: string; last: string }>(
      'SELECT metric, max(date) AS "last" FROM metrics.daily_all WHERE value IS NOT NULL GROUP BY metric',
    ),
    host.query<{ metric: string; start: string | null; average: number; days: number }>(
      `SELECT metric, CASE WHEN ${spanToSql(span)} THEN date_trunc('${span.period}', date)::DATE END AS start,
         avg(value) AS average, count(*) AS days
       FROM metrics.daily WHERE ${spanToSql(earlier)} AND isfinite(value) GROUP BY ALL`,
    ),
  ]);
  return known
    .map(({ metric, last }) => ({ metric: describeMetric(metric), last }))
    .filter(({ metric }) => metric.page === page)
    .toSorted((a, b) => compareMetrics(a.metric.name, b.metric.name))
    .map(({ metric, last }) => {
      const own = periods.filter((period) => period.metric === metric.name);
      const within = own.filter(({ start }) => start !== null);
      const days = within.reduce((sum, period) => sum + period.days, 0);
      const total = within.reduce((sum, period) => sum + period.average * period.days, 0);
      return {
        metric,
        last,
        days,
        average: days > 0 ? total / days : null,
        before: own.find(({ start }) => start === null) ?? { days: 0, average: null },
        averageByStart: new Map(within.map(({ start, average }) => [start ?? '', average])),
      };
    });
}

/** The SELECT of a metric's rows. */
export function metricRowsSql(name: string, span: Pick<Span, 'from' | 'to'>): string {
  return `SELECT * FROM metrics.daily\nWHERE metric = ${textToSql(name)} AND ${spanToSql(span)}\nORDER BY date`;
}

/** A metric's values in the year that ends on `to`, for a heatmap. */
export async function loadMetricYear(
  host: Pick<Host, 'query'>,
  name: string,
  to: string,
): Promise<Map<string, number>> {
  const rows = await host.query<{ date: string; value: number }>(
    `SELECT date, value FROM metrics.daily WHERE metric = ${textToSql(name)} AND ${spanToSql(yearEnding(to))}`,
  );
  return new Map(rows.map(({ date, value }) => [date, value]));
}
