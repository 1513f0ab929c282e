import {
  countOf,
  distanceUnit,
  formatDate,
  formatDistance,
  formatMinutes,
  formatNumber,
  linkHere,
  linkToDay,
  linkToQuery,
  nameToTitle,
  periodWithin,
  renderChoices,
  renderEmpty,
  renderHeatmap,
  type Choice,
} from '@shenas/sdk/browser';
import { renderTrend, type Trend } from '@shenas/sdk/charts';
import { html, nothing, type TemplateResult } from 'lit';
import { renderList } from './list.ts';
import { formatSeconds } from './measures.ts';
import { workoutRowsSql, type Selection, type Summary } from './summary.ts';

const color = '--color-chart-3';

export function renderOverview(summary: Summary, selection: Selection, timezone: string): TemplateResult {
  const { sport, span } = selection;
  const { total, undated } = summary;
  const undatedRows = linkToQuery('SELECT * FROM metrics.workouts WHERE date IS NULL');
  return html`
    ${renderSports(summary, selection)}
    ${total.workouts > 0 ? renderTrends(summary, selection) : renderNone(summary, sport)}
    ${summary.days.length > 0 ? renderCalendar(summary, span.to) : nothing}
    ${total.workouts > 0 ? renderList(summary, timezone) : nothing}
    <p class="muted" ?hidden=${undated === 0}>
      Left out for want of a date: <a href=${undatedRows}>${countOf(undated, 'workout')}</a>.
    </p>
  `;
}

function renderSports({ sports }: Summary, { sport: chosen }: Selection): TemplateResult | typeof nothing {
  if (sports.length === 0 && chosen === null) return nothing;
  const count = sports.reduce((sum, { workouts }) => sum + workouts, 0);
  const choice = (sport: string | null, ...facts: string[]): Choice => ({
    title: sport === null ? 'All sports' : nameToTitle(sport),
    facts,
    href: linkHere({ sport, page: null }),
    isChosen: sport === chosen,
  });
  return renderChoices('Sports', [
    choice(null, countOf(count, 'workout')),
    ...sports.map(({ sport, workouts, duration_s }) =>
      choice(sport, `${formatNumber(workouts)}×`, formatSeconds(duration_s)),
    ),
  ]);
}

function renderNone({ last }: Summary, sport: string | null): TemplateResult {
  return renderEmpty(
    `No ${sport === null ? 'workouts' : nameToTitle(sport).toLowerCase()} in this range`,
    last ? html`The latest is from <a href=${linkToDay(last)}>${formatDate(last)}</a>.` : nothing,
  );
}

function renderTrends({ total, periods }: Summary, { span, sport }: Selection): TemplateResult {
  const linkOf = (start: string): string => {
    if (span.period === 'day') return linkToDay(start);
    return linkToQuery(workoutRowsSql(periodWithin(start, span), sport));
  };
  const card = (
    title: string,
    measure: 'duration_s' | 'distance_m',
    look: Pick<Trend, 'format' | 'axis' | 'color'>,
  ): TemplateResult | typeof nothing => {
    const sum = total[measure];
    if (!sum) return nothing;
    const valueByStart = new Map(
      periods.flatMap(({ date, [measure]: value }) => (value ? [[date, value] as const] : [])),
    );
    return html`<section class="card stack" aria-label=${title}>
      <div>
        <h2>${title}</h2>
        <p class="row baseline">
          <a class="figure" href=${linkToQuery(workoutRowsSql(span, sport))}>${look.format(sum)}</a>
          <span class="muted">in all, shown by ${span.period}</span>
        </p>
      </div>
      ${renderTrend({ ...look, label: title, span, valueByStart, shape: 'bar', linkOf })}
    </section>`;
  };
  const { metres, label } = distanceUnit();
  return html`<div class="cards">
    ${card('Time', 'duration_s', {
      color,
      format: formatSeconds,
      axis: { per: 3600, tick: (hours) => formatMinutes(hours * 60) },
    })}
    ${card('Distance', 'distance_m', {
      color: '--color-chart-1',
      format: formatDistance,
      axis: { per: metres, tick: (units) => `${formatNumber(units, 2)} ${label}` },
    })}
  </div>`;
}

function renderCalendar({ days }: Summary, to: string): TemplateResult {
  return html`<section class="card stack" aria-label="Calendar">
    <h2>Day by day</h2>
    ${renderHeatmap({
      label: 'Time spent working out',
      to,
      valueByDate: new Map(days.map(({ date, duration_s }) => [date, duration_s ?? 0])),
      color,
      format: (seconds) => (seconds > 0 ? formatSeconds(seconds) : 'a workout of unknown length'),
    })}
  </section>`;
}
