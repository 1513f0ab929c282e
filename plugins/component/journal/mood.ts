import {
  countOf,
  describeMetric,
  linkToDay,
  linkToQuery,
  periodStart,
  periodWithin,
  renderHeatmap,
  spanToSql,
  yearEnding,
  type Host,
  type Span,
} from '@shenas/sdk/browser';
import { renderTrend } from '@shenas/sdk/charts';
import { html, nothing, type TemplateResult } from 'lit';

/** A day's mood is its daily number. Where no source has one, not even a hidden one, it is the average of its entries. */
const moodSql = (span: Pick<Span, 'from' | 'to'>): string => `FROM (
  SELECT date, value AS mood, source FROM metrics.daily WHERE metric = 'mood'
  UNION ALL
  SELECT date, avg(mood), 'entries' FROM metrics.journal
  ANTI JOIN (SELECT date FROM metrics.daily_all WHERE metric = 'mood' AND value IS NOT NULL) USING (date)
  WHERE mood IS NOT NULL GROUP BY date
)
WHERE ${spanToSql(span)}
ORDER BY date`;

/** Over the span, and the year that ends with it. */
export async function loadMoods(host: Pick<Host, 'query'>, span: Span): Promise<Map<string, number>> {
  const year = yearEnding(span.to);
  const rows = await host.query<{ date: string; mood: number }>(moodSql(span.from < year.from ? span : year));
  return new Map(rows.filter(({ mood }) => Number.isFinite(mood)).map(({ date, mood }) => [date, mood]));
}

const averageOf = (days: [string, number][]): number =>
  days.reduce((sum, [, mood]) => sum + mood, 0) / days.length;

export function renderMood(moodByDate: Map<string, number>, span: Span): TemplateResult | typeof nothing {
  const days = [...moodByDate].filter(([date]) => date >= span.from);
  if (days.length === 0) return nothing;
  const metric = describeMetric('mood');
  const periods = Map.groupBy(days, ([date]) => periodStart(date, span.period));
  const valueByStart = new Map([...periods].map(([start, own]) => [start, averageOf(own)]));
  const isDaily = span.period === 'day';
  const linkOf = (start: string): string =>
    isDaily ? linkToDay(start) : linkToQuery(moodSql(periodWithin(start, span)));
  return html`<section class="card stack" aria-label="Mood">
    <div>
      <h2>Mood</h2>
      <p class="row baseline">
        <a class="figure" href=${linkToQuery(moodSql(span))}>${metric.format(averageOf(days))}</a>
        <span class="muted">on average, over ${countOf(days.length, 'recorded day')}</span>
      </p>
    </div>
    ${renderTrend({ ...metric, label: isDaily ? 'Mood' : 'Mood, average day', span, valueByStart, linkOf })}
    ${renderHeatmap({ ...metric, label: 'Mood', to: span.to, valueByDate: moodByDate })}
  </section>`;
}
