import {
  baseStyles,
  countOf,
  currentAddress,
  formatNumber,
  goTo,
  HostedElement,
  linkHere,
  linkTo,
  LiveValue,
  pageStyles,
  renderProblem,
  sectionStyles,
  watchShowing,
  type QueryResult,
} from '@shenas/sdk/browser';
import { html, nothing, type CSSResultGroup, type TemplateResult } from 'lit';
import { keyed } from 'lit/directives/keyed.js';
import { createEditor, type Editor } from './editor.ts';
import { renderExamples } from './examples.ts';
import './grid.ts';
import './keep.ts';
import { Run } from './run.ts';
import { loadTables, renderSchema } from './schema.ts';
import { exploreStyles } from './styles.ts';
import { paramsToView, renderChart, renderShapes } from './view.ts';

const runKeys = /Mac|iP/.test(navigator.platform) ? '⌘ Enter' : 'Ctrl+Enter';

class ExplorePage extends HostedElement {
  static override styles: CSSResultGroup = [baseStyles, sectionStyles, pageStyles, exploreStyles];

  #editor: Editor | undefined;
  #params = new URLSearchParams();
  #isShown = false;
  readonly #run = new Run(this);
  readonly #tables = new LiveValue(this, () => loadTables(this.host));

  protected override start(signal: AbortSignal): void {
    this.#editor ??= createEditor(this.renderRoot as ShadowRoot, () => this.#submit());
    const refresh = (): void => {
      if (!this.#isShown) return;
      void this.#tables.refresh();
      this.#run.dataChanged();
    };
    this.host.subscribe('data', refresh, signal);
    window.addEventListener('hashchange', () => this.#followAddress(), { signal });
    signal.addEventListener('abort', () => this.#run.stop());
    watchShowing(
      this,
      (isShown) => {
        this.#isShown = isShown;
        if (this.#run.isRunning && isShown) void this.#tables.refresh();
        else refresh();
      },
      signal,
    );
    this.#followAddress();
  }

  #followAddress(): void {
    const { page, params } = currentAddress();
    if (page !== 'explore') return;
    this.#params = params;
    const sql = params.get('sql') ?? '';
    if (sql !== this.#run.sql) {
      if (sql) this.#editor?.setText(sql);
      void this.#run.start(sql);
    }
    this.requestUpdate();
  }

  /** Each query is a step in the history. */
  #submit(): void {
    const sql = this.#editor?.text().trim() ?? '';
    if (sql === this.#run.sql) return void this.#run.start(sql);
    goTo(linkHere({ sql }));
  }

  protected override willUpdate(): void {
    this.#editor?.setTables(this.#tables.value ?? []);
    this.ariaBusy = String(this.#run.isRunning || !(this.#tables.value ?? this.#tables.problem));
  }

  protected override render(): TemplateResult {
    const { sql, result, problem, isRunning } = this.#run;
    const tables = this.#tables.value ?? [];
    return html`<div class="layout">
      <div class="page">
        <section class="card stack" aria-label="Query">
          ${this.#editor?.element}
          <div class="row">
            <button class="primary" @click=${this.#submit}>Run</button>
            ${isRunning ? html`<button class="loading" @click=${() => this.#run.stop()}>Stop</button>` : nothing}
            <span class="muted keys">${runKeys}</span>
            <span class="muted">One SELECT, in DuckDB's SQL. It cannot change your data.</span>
          </div>
          ${problem ? html`<pre class="problem" role="alert">${problem}</pre>` : nothing}
        </section>
        ${isRunning && !result ? html`<p class="muted loading" role="status">Running…</p>` : nothing}
        ${result ? this.#renderResult(result) : nothing} ${sql ? nothing : renderExamples(tables)}
      </div>
      <section class="card stack tables" aria-labelledby="tables">
        <h2 id="tables">Tables</h2>
        ${renderProblem(this.#tables.problem)}
        ${renderSchema(tables, (name) => this.#editor?.insertColumn(name))}
      </section>
    </div>`;
  }

  #renderResult(result: QueryResult): TemplateResult {
    const { sql, ms, trace, isStale } = this.#run;
    const view = paramsToView(this.#params);
    const grid = keyed(sql, html`<shenas-result-grid .result=${result}></shenas-result-grid>`);
    const took = ms < 1000 ? `${Math.round(ms)} ms` : `${formatNumber(ms / 1000, 1)} s`;
    return html`<section class="card stack" aria-label="Result">
      <div class="row spread">
        <p>
          <b role="status">${result.isCut ? 'The first ' : ''}${countOf(result.rowCount, 'row')}</b>
          <span class="muted"
            >in
            ${trace ? html`<a href=${linkTo('system', { trace })} title="Where the time went">${took}</a>` : took}${isStale ? '. The data may have changed since.' : ''}</span
          >
        </p>
        ${renderShapes(view)}
      </div>
      ${view.shape === 'table' ? grid : renderChart(result, view, view.shape)}
      <shenas-keep-result
        .host=${this.host}
        .sql=${sql}
        .view=${view}
        .pin=${this.#params.get('pin')}
        .pinTitle=${this.#params.get('title')}
      ></shenas-keep-result>
    </section>`;
  }
}

customElements.define('shenas-explore', ExplorePage);
