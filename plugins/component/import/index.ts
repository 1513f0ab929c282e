import { baseStyles, holdReload, HostedElement } from '@shenas/sdk/browser';
import { html, nothing, type CSSResultGroup, type TemplateResult } from 'lit';
import { fileToSource, transferToSources, type Source } from './dropped-files.ts';
import { exportGuide, isHomeEmpty } from './guide.ts';
import { ImportQueue } from './import-queue.ts';
import { formToOptions, renderPresets } from './option-forms.ts';
import { acceptDrops } from './page-drop.ts';
import { renderReport } from './report.ts';
import { importStyles } from './styles.ts';

class ImportPanel extends HostedElement {
  static override styles: CSSResultGroup = [baseStyles, importStyles];

  #queue: ImportQueue | undefined;
  #isEmpty = false;
  #isDragging = false;

  protected override start(signal: AbortSignal): void {
    this.#queue ??= new ImportQueue(this.host, () => this.requestUpdate());
    acceptDrops(
      {
        hover: (isOver) => {
          this.#isDragging = isOver;
          this.requestUpdate();
        },
        drop: (transfer) => void transferToSources(transfer).then((sources) => this.#import(sources)),
      },
      signal,
    );
    // Files that have not been sent yet would be dropped without a word.
    window.addEventListener(
      'beforeunload',
      (event) => {
        if (this.#queue?.progress) event.preventDefault();
      },
      { signal },
    );
    // A failure stays until it has been answered or cleared.
    holdReload(
      () => this.#queue?.results.some(({ outcome }) => outcome.status === 'failed') ?? false,
      signal,
    );
    this.host.subscribe('data', () => void this.#checkEmpty(), signal);
    void this.#checkEmpty();
  }

  async #checkEmpty(): Promise<void> {
    // The shell reports a store that does not answer; this only picks a layout.
    this.#isEmpty = await isHomeEmpty(this.host).catch(() => this.#isEmpty);
    this.requestUpdate();
  }

  #import(sources: Source[]): void {
    const presets = this.renderRoot.querySelector<HTMLFormElement>('#presets');
    this.#queue?.add(sources, presets ? formToOptions(presets) : {});
    this.scrollIntoView({ block: 'nearest' });
  }

  #importPicked({ target }: Event): void {
    if (!(target instanceof HTMLInputElement)) return;
    this.#import(Array.from(target.files ?? [], fileToSource));
    // Or picking the same file again would fire no event.
    target.value = '';
  }

  #pick(id: string): void {
    this.renderRoot.querySelector<HTMLInputElement>(`#${id}`)?.click();
  }

  protected override render(): TemplateResult {
    const isEmpty = this.#isEmpty;
    return html`
      <section class="card" aria-label="Import">
        <div class="row ${isEmpty ? 'welcome' : 'spread'}">
          <div>
            <h2>${isEmpty ? 'Start with a file you already have' : 'Add data'}</h2>
            <p class="muted">
              Drop files, folders or zips anywhere on this page. They stay on your own devices.
            </p>
          </div>
          <div class="row">
            <button class="primary" @click=${() => this.#pick('files')}>Choose files</button>
            <button @click=${() => this.#pick('folder')}>Choose a folder</button>
          </div>
        </div>
        <input id="files" type="file" multiple hidden @change=${this.#importPicked} />
        <input id="folder" type="file" webkitdirectory hidden @change=${this.#importPicked} />
        ${this.#queue ? renderReport(this.#queue) : nothing} ${isEmpty ? exportGuide : nothing}
        <div class="row extras">
          ${
            isEmpty
              ? nothing
              : html`<details>
                  <summary>Where to get your files</summary>
                  ${exportGuide}
                </details>`
          }
          ${renderPresets()}
        </div>
        ${isEmpty ? html`<p class="muted">Just looking? <code>npm run demo</code> opens a year of made-up data in a separate home.</p>` : nothing}
      </section>
      <div class="overlay" ?hidden=${!this.#isDragging}>Drop to import</div>
    `;
  }
}

customElements.define('shenas-import', ImportPanel);
