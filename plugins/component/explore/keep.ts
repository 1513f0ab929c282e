import { linkTo, onSubmit, Section, Task, type ResultView } from '@shenas/sdk/browser';
import { css, html, nothing, type CSSResultGroup, type PropertyDeclarations, type TemplateResult } from 'lit';
import { fetchAnswer, type Format } from './run.ts';

const files: [Format, label: string, extension: string][] = [
  ['csv', 'CSV', 'csv'],
  ['parquet', 'Parquet', 'parquet'],
  ['arrow', 'Arrow', 'arrows'],
];

/** The ways to keep a result: as a file, or as a card on the home page. */
class KeepResult extends Section {
  static override properties: PropertyDeclarations = { sql: {}, view: {}, pin: {}, pinTitle: {} };
  static override styles: CSSResultGroup = [
    Section.styles,
    css`
      .row {
        gap: 0.75rem 0.5rem;
      }
      input {
        flex: 1;
        width: 11rem;
      }
    `,
  ];

  declare sql: string;
  declare view: ResultView;
  /** The card that this query was opened from. */
  declare pin: string | null;
  declare pinTitle: string | null;
  readonly #task = new Task(this);
  #isPinned = false;

  protected override willUpdate(changed: Map<string, unknown>): void {
    if (!changed.has('sql')) return;
    this.#task.clear();
    this.#isPinned = false;
  }

  #download(format: Format, extension: string): Promise<void> {
    return this.#task.run('Preparing the file…', async () => {
      const { bytes } = await fetchAnswer(this.host, { sql: this.sql, format });
      // Without the mark, Excel reads UTF-8 as a code page.
      const href = URL.createObjectURL(new Blob(format === 'csv' ? ['\uFEFF', bytes] : [bytes]));
      Object.assign(document.createElement('a'), { href, download: `query.${extension}` }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60_000);
    });
  }

  #save(id: string, form: HTMLFormElement): Promise<void> {
    const title = String(new FormData(form).get('title')).trim();
    return this.#task.run('Pinning…', async () => {
      if (!title) throw new Error('Give the card a title first.');
      const body = { ...this.view, title, sql: this.sql };
      await this.host.request(`/api/pins/${encodeURIComponent(id)}`, { method: 'PUT', body });
      if (this.pin) this.pinTitle = title;
      this.#isPinned = true;
      await this.updateComplete;
      form.reset();
      return `"${title}" is on the home page of all your devices.`;
    });
  }

  protected override render(): TemplateResult {
    const { pin } = this;
    const pinNew = ({ target }: Event): Promise<void> =>
      this.#save(crypto.randomUUID(), (target as HTMLButtonElement).form as HTMLFormElement);
    return html`<div class="stack">
      <div class="row spread">
        <form class="row" @submit=${onSubmit((_, form) => this.#save(pin ?? crypto.randomUUID(), form))}>
          <input
            name="title"
            aria-label="Title of the card"
            placeholder="Title"
            maxlength="120"
            autocomplete="off"
            value=${this.pinTitle ?? ''}
          />
          <button>${pin ? 'Update the card' : 'Pin to Today'}</button>
          ${pin ? html`<button type="button" @click=${pinNew}>Pin as new</button>` : nothing}
        </form>
        <div class="row" role="group" aria-labelledby="export" ?hidden=${!this.host.fetch}>
          <span id="export" class="muted">Export</span>
          ${files.map(
            ([format, label, extension]) =>
              html`<button @click=${() => this.#download(format, extension)}>${label}</button>`,
          )}
        </div>
      </div>
      ${this.#task.render()}
      ${this.#isPinned ? html`<p class="muted"><a href=${linkTo('home')}>See the card</a></p>` : nothing}
    </div>`;
  }
}

customElements.define('shenas-keep-result', KeepResult);
