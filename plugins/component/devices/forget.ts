import { confirm, countOf, onSubmit, renderProblem, Section, Task } from '@shenas/sdk/browser';
import { css, html, nothing, type CSSResultGroup, type PropertyDeclarations, type TemplateResult } from 'lit';
import { repeat } from 'lit/directives/repeat.js';
import type { ForgetReport, Forgetting, Row } from './answers.ts';
import { valueToText } from './text.ts';

/** What is erased is the choice that was previewed, whatever the form holds by then. */
interface Preview {
  choice: Forgetting;
  report: ForgetReport;
}

const forgetStyles = css`
  details .columns {
    margin-top: 0.5rem;
  }
  .sample {
    overflow-x: auto;
  }
  table {
    border-collapse: collapse;
    font-size: 0.8125rem;
  }
  th,
  td {
    max-width: 20rem;
    padding: 0.25rem 1rem 0.25rem 0;
    overflow: hidden;
    text-align: left;
    text-overflow: ellipsis;
    white-space: nowrap;
  }
  th {
    color: var(--color-muted);
    font-weight: 500;
  }
`;

export class Forget extends Section {
  static override styles: CSSResultGroup = [Section.styles, forgetStyles];
  static override properties: PropertyDeclarations = { sources: {}, problem: {} };
  declare sources: string[] | undefined;
  declare problem: string | undefined;

  readonly #working = new Task(this);
  #preview: Preview | undefined;
  #edits = 0;

  #dropPreview(): void {
    this.#edits++;
    this.#preview = undefined;
    this.#working.clear();
  }

  #look(field: (name: string) => string): Promise<void> {
    return this.#working.run('Looking for the rows…', async () => {
      this.#preview = undefined;
      const edits = this.#edits;
      const [table, where, containing] = ['table', 'where', 'containing'].map(
        (name) => field(name) || undefined,
      );
      const choice = { source: field('source'), table, where, containing };
      const report = await this.host.request<ForgetReport>('/api/forget/preview', {
        method: 'POST',
        body: choice,
      });
      if (edits !== this.#edits) return 'The choice changed meanwhile. Preview it again.';
      this.#preview = { choice, report };
      return `Found ${sizeOf(report)}. Nothing is erased yet.`;
    });
  }

  async #erase({ choice, report }: Preview): Promise<void> {
    if (this.#working.busy) return;
    const agreed = await confirm(this, {
      question: `Erase ${sizeOf(report)} of ${choice.source}?`,
      consequence:
        'This erases for good and on every device, earlier versions included. It cannot be undone.',
      action: 'Erase for good',
    });
    if (!agreed) return;
    await this.#working.run('Erasing…', async () => {
      const erased = await this.host.request<ForgetReport>('/api/forget', { method: 'POST', body: choice });
      this.#preview = undefined;
      this.renderRoot.querySelector('form')?.reset();
      this.announceChange();
      await this.moveFocusTo('h2');
      return `Erased ${sizeOf(erased)} here. Your other devices do the same when they next sync.`;
    });
  }

  protected override render(): TemplateResult {
    return html`
      <section class="card stack" aria-labelledby="title">
        <h2 id="title" tabindex="-1">Forget</h2>
        <p class="muted">
          Erases a source's data, or chosen rows of it, for good and on every device. You see the rows first.
        </p>
        ${renderProblem(this.problem)} ${this.#renderForm()}
        ${this.#preview ? this.#renderPreview(this.#preview) : nothing}
      </section>
    `;
  }

  #renderForm(): TemplateResult {
    return html`<form
      class="stack"
      autocomplete="off"
      @submit=${onSubmit((field) => this.#look(field))}
      @input=${this.#dropPreview}
    >
      <div class="columns">
        <label>
          Source
          <select name="source" required>
            <option value="">${this.sources || this.problem ? 'Choose…' : 'Loading…'}</option>
            ${repeat(
              this.sources ?? [],
              (source) => source,
              (source) => html`<option value=${source}>${source}</option>`,
            )}
          </select>
        </label>
        <label>Only rows containing (optional) <input name="containing" /></label>
      </div>
      <details>
        <summary>Choose by table or SQL</summary>
        <div class="columns">
          <label>Table <input name="table" class="code" spellcheck="false" /></label>
          <label>SQL condition on that table <input name="where" class="code" spellcheck="false" /></label>
        </div>
      </details>
      <div class="row">
        <button aria-disabled=${this.#working.busy}>Preview</button>
        ${this.#working.render()}
      </div>
    </form>`;
  }

  #renderPreview(preview: Preview): TemplateResult {
    return html`
      ${preview.report.tables.map(
        ({ table, rows, sample }) =>
          html`<div class="inset">
            <h3>
              ${table}: ${countOf(rows, 'row')}${sample.length > 0 && sample.length < rows ? ', such as' : ''}
            </h3>
            ${sample.length > 0 ? renderSample(table, sample) : nothing}
          </div>`,
      )}
      <div ?hidden=${preview.report.tables.length === 0}>
        <button class="danger" aria-disabled=${this.#working.busy} @click=${() => this.#erase(preview)}>
          Erase ${sizeOf(preview.report)}…
        </button>
      </div>
    `;
  }
}

function sizeOf({ tables }: ForgetReport): string {
  return countOf(
    tables.reduce((sum, { rows }) => sum + rows, 0),
    'row',
  );
}

function renderSample(table: string, sample: Row[]): TemplateResult {
  const columns = Object.keys(sample[0] ?? {});
  return html`<div class="sample" role="group" aria-label="Sample of ${table}" tabindex="0">
    <table>
      <thead>
        <tr>
          ${columns.map((name) => html`<th scope="col">${name}</th>`)}
        </tr>
      </thead>
      <tbody>
        ${sample.map(
          (row) =>
            html`<tr>
              ${columns.map((name) => html`<td title=${valueToText(row[name])}>${valueToText(row[name])}</td>`)}
            </tr>`,
        )}
      </tbody>
    </table>
  </div>`;
}
