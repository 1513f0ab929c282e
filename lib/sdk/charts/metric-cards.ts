import { html, nothing, type TemplateResult } from 'lit';
import { repeat } from 'lit/directives/repeat.js';
import { linkToDay, linkToQuery } from '../browser/address.ts';
import { daysBetween, periodWithin, type Span } from '../browser/days.ts';
import { formatDate } from '../browser/format.ts';
import { countOf } from '../browser/text.ts';
import { metricRowsSql, type MetricSeries } from './metric-series.ts';
import { renderTrend } from './trend.ts';

/** An average of fewer days than this is too loose to compare. */
const leastDaysToCompare = 5;

/** A card for each metric with a value in the span, and a line for those without. */
export function renderMetricCards(all: MetricSeries[], span: Span): TemplateResult {
  const absent = all.filter(({ days }) => days === 0);
  return html`
    <div class="cards" ?hidden=${absent.length === all.length}>
      ${repeat(
        all.filter(({ days }) => days > 0),
        ({ metric }) => metric.name,
        (series) => renderCard(series, span),
      )}
    </div>
    <p class="muted" ?hidden=${absent.length === 0}>
      Nothing in this range for
      ${absent.map(
        ({ metric, last }, index) =>
          html`${index > 0 ? ', ' : ''}${metric.title} (latest
            <a href=${linkToDay(last, `metric:${metric.name}`)}>${formatDate(last)}</a>)`,
      )}.
    </p>
  `;
}

function renderCard(series: MetricSeries, span: Span): TemplateResult {
  const { metric, average, days, averageByStart } = series;
  const linkOf = (start: string): string => {
    if (span.period === 'day') return linkToDay(start, `metric:${metric.name}`);
    return linkToQuery(metricRowsSql(metric.name, periodWithin(start, span)));
  };
  const label = span.period === 'day' ? metric.title : `${metric.title}, average day`;
  return html`<section class="card stack" aria-label=${metric.title}>
    <div>
      <h2>${metric.title}</h2>
      <p class="row baseline">
        <a class="figure" href=${linkToQuery(metricRowsSql(metric.name, span))}
          >${metric.format(average ?? NaN)}</a
        >
        <span class="muted">on average, over ${countOf(days, 'recorded day')}</span>
      </p>
      <p class="muted">${describeChange(series, span)}</p>
    </div>
    ${renderTrend({ ...metric, label, span, valueByStart: averageByStart, linkOf })}
  </section>`;
}

function describeChange(
  { metric, average, days, before }: MetricSeries,
  span: Span,
): string | typeof nothing {
  if (average === null || before.average === null || Math.min(days, before.days) < leastDaysToCompare)
    return nothing;
  return `${metric.format(before.average)} in the ${countOf(daysBetween(span.from, span.to) + 1, 'day')} before`;
}
