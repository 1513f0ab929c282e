import { baseStyles, errorToMessage, HostedElement, pageEvents } from '@shenas/sdk/browser';
import type { Chart } from 'chart.js';
import { html, nothing, type CSSResultGroup, type TemplateResult } from 'lit';
import { drawBars } from './bar-chart.ts';
import { cardStyles } from './card-styles.ts';
import type { Measure } from './measures.ts';
import { periodToLabel, spanToLabel } from './periods.ts';
import { loadSeries, type Series } from './series.ts';

/** One measure: its headline figure, its bars, and the same numbers as a table. */
export class ChartCard extends HostedElement {
  static override styles: CSSResultGroup = [baseStyles, cardStyles];

  declare measure: Measure;
  /** Undefined until the first answer; null when there is no data. */
  #series: Series | null | undefined;
  #problem: string | undefined;
  #unit: string | undefined;
  #showsTable = false;
  #chart: Chart | undefined;
  #loading = false;
  #stale = false;

  protected override start(signal: AbortSignal): void {
    this.host.subscribe('data', () => void this.#refresh(), signal);
    this.host.subscribe('range', () => void this.#refresh(), signal);
    matchMedia('(prefers-color-scheme: dark)').addEventListener('change', () => this.#draw(), { signal });
    window.addEventListener(pageEvents.themeChanged, () => this.#draw(), { signal });
    signal.addEventListener('abort', () => this.#chart?.destroy());
    void this.#refresh();
  }

  /** One load at a time: answers cannot overtake each other, and a long import cannot pile up queries. */
  async #refresh(): Promise<void> {
    this.#stale = true;
    if (this.#loading) return;
    this.#loading = true;
    while (this.#stale) {
      this.#stale = false;
      await this.#load();
    }
    this.#loading = false;
  }

  async #load(): Promise<void> {
    const before = JSON.stringify(this.#series);
    try {
      this.#series = await loadSeries(this.host, this.measure, this.#unit);
      this.#problem = undefined;
    } catch (error) {
      this.#series = undefined;
      this.#problem = errorToMessage(error);
    }
    this.requestUpdate();
    await this.updateComplete;
    if (JSON.stringify(this.#series) !== before) this.#draw();
  }

  #draw(): void {
    this.#chart?.destroy();
    const canvas = this.renderRoot.querySelector('canvas');
    this.#chart = canvas && this.#series ? drawBars(canvas, this.measure, this.#series) : undefined;
  }

  #chooseUnit({ target }: Event): void {
    if (target instanceof HTMLSelectElement) this.#unit = target.value;
    void this.#refresh();
  }

  #toggleTable(): void {
    this.#showsTable = !this.#showsTable;
    this.requestUpdate();
  }

  protected override render(): TemplateResult {
    const series = this.#series;
    return html`
      <section class="card" aria-labelledby="title">
        <header class="row spread">
          <h3 id="title">${this.measure.title}</h3>
          ${series && series.units.length > 1 ? this.#renderUnits(series) : nothing}
        </header>
        ${series ? this.#renderSeries(series) : this.#renderAbsence()}
      </section>
    `;
  }

  #renderAbsence(): TemplateResult {
    if (this.#problem) return html`<p class="problem">${this.#problem}</p>`;
    return html`<p class="muted">${this.#series === null ? this.measure.whenEmpty : 'Loading…'}</p>`;
  }

  #renderUnits({ units, unit: chosen }: Series): TemplateResult {
    return html`<select aria-label="Currency" @change=${this.#chooseUnit}>
      ${units.map((unit) => html`<option value=${unit} .selected=${unit === chosen}>${unit || 'No currency'}</option>`)}
    </select>`;
  }

  #renderSeries(series: Series): TemplateResult {
    const { measure } = this;
    const { overall, unit, count, span } = series;
    const grouping =
      span.period === 'day' ? '' : ` · ${measure.combine === 'avg' ? 'average' : 'total'} by ${span.period}`;
    return html`
      <p class="headline row">
        <strong>${overall === null ? '–' : measure.format(overall, unit)}</strong>
        <span class="muted">${measure.caption(count)}</span>
      </p>
      <div class="plot">
        <canvas
          role="img"
          aria-hidden=${this.#showsTable}
          aria-label="Bar chart of ${measure.title} by ${span.period}. The table has its numbers."
        ></canvas>
        ${this.#showsTable ? renderTable(measure, series) : nothing}
      </div>
      <div class="row spread">
        <p class="muted">${spanToLabel(span)}${grouping}</p>
        <button class="quiet" @click=${this.#toggleTable}>
          ${this.#showsTable ? 'Show chart' : 'Show table'}
        </button>
      </div>
    `;
  }
}

function renderTable(measure: Measure, { points, span, unit }: Series): TemplateResult {
  return html`<div class="numbers" tabindex="0" role="group" aria-labelledby="caption">
    <table>
      <caption id="caption" class="visually-hidden">
        ${measure.title} by ${span.period}, latest first
      </caption>
      <thead>
        <tr>
          <th scope="col">${span.period}</th>
          <th scope="col">${measure.column}</th>
        </tr>
      </thead>
      <tbody>
        ${points.toReversed().map(({ start, value }) =>
          value === null
            ? nothing
            : html`<tr>
                <th scope="row"><time datetime=${start}>${periodToLabel(start, span.period)}</time></th>
                <td>${measure.format(value, unit)}</td>
              </tr>`,
        )}
      </tbody>
    </table>
  </div>`;
}
