import {
  DataPage,
  goTo,
  heatmapStyles,
  linkHere,
  linkTo,
  renderEmpty,
  renderHeatmap,
  type Metric,
  type PageContext,
} from '@shenas/sdk/browser';
import { loadMetricSeries, loadMetricYear, renderMetricCards, type MetricSeries } from '@shenas/sdk/charts';
import { html, nothing, type CSSResultGroup, type TemplateResult } from 'lit';

interface Health {
  series: MetricSeries[];
  calendar?: { metric: Metric; valueByDate: Map<string, number> };
}

class HealthPage extends DataPage<Health> {
  static override styles: CSSResultGroup = [DataPage.styles, heatmapStyles];

  protected override async load(context: PageContext): Promise<Health> {
    const { span, params } = context;
    const series = await loadMetricSeries(context, span, 'health');
    const chosen = series.find(({ metric }) => metric.name === params.get('calendar'));
    const { metric } = chosen ?? series.find(({ days }) => days > 0) ?? {};
    if (!metric) return { series };
    return {
      series,
      calendar: { metric, valueByDate: await loadMetricYear(context, metric.name, span.to) },
    };
  }

  protected override renderData({ series, calendar }: Health, { span }: PageContext): TemplateResult {
    if (series.length === 0) {
      return renderEmpty(
        'No steps, sleep or heart rate yet',
        'They come from Apple Health, Garmin, Fitbit or a spreadsheet of your own.',
        { label: 'Add a source', href: linkTo('sources') },
      );
    }
    return html`${calendar ? renderCalendar(calendar, series, span.to) : nothing}
    ${renderMetricCards(series, span)}`;
  }
}

function renderCalendar(
  { metric, valueByDate }: NonNullable<Health['calendar']>,
  series: MetricSeries[],
  to: string,
): TemplateResult {
  const choose = ({ target }: Event): void =>
    goTo(linkHere({ calendar: (target as HTMLSelectElement).value }), { replace: true });
  return html`<section class="card stack" aria-label="Calendar">
    <div class="row spread">
      <h2>Day by day</h2>
      <select aria-label="Metric of the calendar" @change=${choose}>
        ${series.map(
          ({ metric: { name, title } }) =>
            html`<option value=${name} .selected=${name === metric.name}>${title}</option>`,
        )}
      </select>
    </div>
    ${renderHeatmap({ ...metric, label: metric.title, to, valueByDate, focus: `metric:${metric.name}` })}
  </section>`;
}

customElements.define('shenas-charts', HealthPage);
