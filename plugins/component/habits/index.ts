import {
  countOf,
  DataPage,
  formatDate,
  formatSpan,
  heatmapStyles,
  linkTo,
  linkToDay,
  linkToQuery,
  renderEmpty,
  renderHeatmap,
  spanToSql,
  type PageContext,
  type Span,
} from '@shenas/sdk/browser';
import { loadMetricSeries, renderMetricCards, type MetricSeries } from '@shenas/sdk/charts';
import { css, html, type CSSResultGroup, type TemplateResult } from 'lit';
import { listHabits, loadStreaks, type Streaks } from './streaks.ts';

interface Habits {
  series: MetricSeries[];
  streaks: Streaks[];
}

class HabitsPage extends DataPage<Habits> {
  static override styles: CSSResultGroup = [
    DataPage.styles,
    heatmapStyles,
    css`
      dl.row {
        align-items: start;
        gap: 0.5rem 2rem;
      }
      dd {
        font-weight: 600;
      }
      @media (width < 40rem) {
        dl.row {
          width: 100%;
        }
      }
    `,
  ];

  protected override async load(context: PageContext): Promise<Habits> {
    const series = await loadMetricSeries(context, context.span, 'habits');
    const habits = listHabits(
      series.map(({ metric }) => metric.name),
      context.views,
    );
    const streaks = await Promise.all(habits.map((habit) => loadStreaks(context, habit, context)));
    return { series, streaks: streaks.filter((found) => found !== undefined) };
  }

  protected override renderData({ series, streaks }: Habits, { span }: PageContext): TemplateResult {
    if (series.length + streaks.length === 0) {
      return renderEmpty(
        'No habits yet',
        'Connect Duolingo or an Obsidian vault, or import a spreadsheet with a date column. Each column of numbers gets a chart and a streak.',
        { label: 'Add a source', href: linkTo('sources') },
      );
    }
    return html`${streaks.map((habit) => renderStreaks(habit, span))} ${renderMetricCards(series, span)}`;
  }
}

function renderStreaks(habit: Streaks, span: Span): TemplateResult {
  const { title, current, longest, last, amountByDate, days, focus } = habit;
  const rows = (within: Pick<Span, 'from' | 'to'>): string =>
    linkToQuery(`SELECT * FROM (${days})\nWHERE ${spanToSql(within)}\nORDER BY date`);
  return html`<section class="card stack" aria-label="Streaks: ${title}">
    <div class="row spread">
      <h2>${title}</h2>
      <dl class="row">
        <div>
          <dt>${current > 0 ? 'Current streak' : 'Last recorded'}</dt>
          <dd>
            <a class="plain" href=${linkToDay(last, focus)}
              >${current > 0 ? countOf(current, 'day') : formatDate(last)}</a
            >
          </dd>
        </div>
        <div>
          <dt>Longest streak</dt>
          <dd>
            <a class="plain" href=${rows(longest)} title=${formatSpan(longest)}
              >${countOf(longest.days, 'day')}</a
            >
          </dd>
        </div>
      </dl>
    </div>
    ${renderHeatmap({ ...habit, label: title, to: span.to, valueByDate: amountByDate })}
  </section>`;
}

customElements.define('shenas-habits', HabitsPage);
