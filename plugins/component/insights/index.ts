import {
  countOf,
  DataPage,
  describeMetric,
  linkHere,
  linkTo,
  renderEmpty,
  type PageContext,
} from '@shenas/sdk/browser';
import {
  analyse,
  explainNothing,
  mostMetrics,
  rowsToSeries,
  seriesSql,
  type Analysis,
  type SeriesRow,
} from '@shenas/sdk/insights';
import { css, html, nothing, type CSSResultGroup, type TemplateResult } from 'lit';
import { renderFinding } from './finding.ts';

const firstShown = 12;

class InsightsPage extends DataPage<Analysis> {
  static override styles: CSSResultGroup = [
    DataPage.styles,
    css`
      .cards {
        grid-template-columns: repeat(auto-fill, minmax(min(24rem, 100%), 1fr));
      }
      .cards > .card {
        grid-row: span 4;
        grid-template-rows: subgrid;
        gap: 0.625rem;
      }
      .plot {
        height: 15rem;
      }
      details p {
        max-width: 46rem;
        margin-top: 0.625rem;
      }
    `,
  ];

  protected override hasRange = false;
  #last: { rows: string; analysis: Analysis } | undefined;

  protected override async load({ views }: PageContext): Promise<Analysis> {
    const found = views.includes('daily') ? await this.host.query<SeriesRow>(seriesSql) : [];
    // Most writes change no daily metric, and the analysis costs far more than this comparison.
    const rows = JSON.stringify(found);
    if (this.#last?.rows !== rows) this.#last = { rows, analysis: analyse(rowsToSeries(found)) };
    return this.#last.analysis;
  }

  protected override renderData(analysis: Analysis, { params }: PageContext): TemplateResult {
    const { findings, tests, metrics } = analysis;
    if (tests === 0)
      return renderEmpty('Not enough days yet', explainNothing(analysis), {
        label: 'Add a source',
        href: linkTo('sources'),
      });
    if (findings.length === 0)
      return html`${renderEmpty('Nothing stands out', explainNothing(analysis))} ${renderMethod(analysis)}`;
    const shown = params.has('all') ? findings : findings.slice(0, firstShown);
    return html`
      <p class="muted">
        Of ${countOf(tests, 'comparison')} among your ${countOf(metrics.length, 'daily metric')},
        ${findings.length} stood out from chance. Two things that move together need not cause each other.
      </p>
      <div class="cards">${shown.map(renderFinding)}</div>
      ${shown.length < findings.length ? html`<p><a class="button" href=${linkHere({ all: 'yes' })}>Show all ${findings.length}</a></p>` : nothing}
      ${renderMethod(analysis)}
    `;
  }
}

function renderMethod({ metrics, twins }: Analysis): TemplateResult {
  const titles = (names: string[]): string =>
    new Intl.ListFormat('en').format(names.map((name) => describeMetric(name).title));
  return html`<details class="card">
    <summary>How this is worked out</summary>
    <p>
      “Usual” is what a metric's trend, the weekday and the day before led one to expect. Each dot is a day,
      placed by how far the two metrics were from usual. All your days count, and a missing one is left out.
    </p>
    <p>
      Every pair is compared on the same day, and a day apart in both orders. The bar is set so that, on
      average, at most one finding in twenty is chance. A third thing, such as a cold or a holiday, can move
      both metrics.
    </p>
    <p class="muted">
      Compared: ${titles(metrics)}. The limit is the ${mostMetrics} metrics with the most days.
    </p>
    ${twins.length > 0 ? html`<p class="muted">Taken for one thing measured twice: ${twins.map(titles).join('; ')}.</p>` : nothing}
  </details>`;
}

customElements.define('shenas-insights', InsightsPage);
