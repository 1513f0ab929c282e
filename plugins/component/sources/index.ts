import { ControlPage, type LiveValue } from '@shenas/sdk/browser';
import { html, nothing, type TemplateResult } from 'lit';
import { repeat } from 'lit/directives/repeat.js';
import type { ImportSummary, Listing, Plugin, SourceOrder, Status } from './answers.ts';
import { addressedPipe } from './card.ts';
import { Connect } from './connect.ts';
import { FileSources } from './file-sources.ts';
import { ImportFiles } from './import-files.ts';
import { LivePipe } from './live-pipe.ts';
import { Order } from './order.ts';
import { PastImports } from './past-imports.ts';
import { PipeSetUp } from './pipe-set-up.ts';
import { ScheduleChoice } from './schedule.ts';
import { SyncHistory } from './sync-history.ts';
import { Watched } from './watched.ts';

const firstImports = 5;
const mostImports = 1000;

class SourcesPage extends ControlPage {
  protected override pollMs = 30_000;
  #importsShown = firstImports;
  #wantedPipe: string | null = null;

  readonly #status = this.follow(() => this.host.request<Status>('/api/pipes/status'), {
    on: ['sources', 'plugins', 'data'],
    isPolled: true,
  });
  readonly #plugins = this.follow(() => this.host.request<Plugin[]>('/api/plugins'), { on: ['plugins'] });
  readonly #offered = this.follow(
    () => this.host.request<Listing[]>('/api/plugins/search?kind=pipe&only=built-in'),
    {
      on: [],
    },
  );
  readonly #imports = this.follow(() => this.#loadImports(), { on: ['sources'] });
  readonly #order = this.follow(() => this.host.request<SourceOrder>('/api/source-order'), { on: ['data'] });

  protected override start(signal: AbortSignal): void {
    super.start(signal);
    const followAddress = (): void => {
      this.#wantedPipe = addressedPipe();
      this.requestUpdate();
    };
    window.addEventListener('hashchange', followAddress, { signal });
    followAddress();
  }

  /** One more than is shown tells whether there are more. */
  async #loadImports(): Promise<{ runs: ImportSummary[]; hasMore: boolean }> {
    const shown = this.#importsShown;
    const limit = Math.min(shown + 1, mostImports);
    const { runs } = await this.host.request<{ runs: ImportSummary[] }>(`/api/imports?limit=${limit}`);
    return { runs: runs.slice(0, shown), hasMore: runs.length > shown };
  }

  async #reload(part: LiveValue<unknown>): Promise<void> {
    await part.refresh();
    await this.updateComplete;
  }

  #showMoreImports(): void {
    this.#importsShown += 50;
    void this.#imports.refresh();
  }

  /** A pipe that has just been added gets its card only with the next status. */
  protected override updated(): void {
    const pipe = this.#status.value?.pipes.find(({ name }) => name === this.#wantedPipe);
    const cards = [...this.renderRoot.querySelectorAll<LivePipe>('shenas-sources-pipe')];
    const card =
      cards.find((one) => one.pipe === pipe) ??
      this.renderRoot.querySelector<FileSources>('shenas-sources-files');
    if (!pipe || !card) return;
    this.#wantedPipe = null;
    // After the shell, which moves the focus to the top of a page that it opens.
    requestAnimationFrame(() => void card.reveal());
  }

  protected override renderCards(): TemplateResult | typeof nothing {
    if (!this.#status.value) return nothing;
    const { host } = this;
    const { pipes, watched } = this.#status.value;
    const pluginOf = (name: string): Plugin | undefined =>
      this.#plugins.value?.find((plugin) => plugin.kind === 'pipe' && plugin.name === name);
    return html`
      ${repeat(
        pipes.filter(({ input }) => input === 'live'),
        ({ name }) => name,
        (pipe) =>
          html`<shenas-sources-pipe
            .host=${host}
            .pipe=${pipe}
            .plugin=${pluginOf(pipe.name)}
            .reload=${() => this.#reload(this.#status)}
            @removed=${() => this.renderRoot.querySelector<Connect>('shenas-sources-connect')?.tellRemoved(pipe)}
          ></shenas-sources-pipe>`,
      )}
      <shenas-sources-connect
        .host=${host}
        .pipes=${pipes}
        .offered=${this.#offered.value}
        .problem=${this.#offered.problem}
      ></shenas-sources-connect>
      <shenas-sources-files
        .host=${host}
        .pipes=${pipes.filter(({ input }) => input !== 'live')}
      ></shenas-sources-files>
      <shenas-sources-imports
        .host=${host}
        .listing=${this.#imports.value}
        .problem=${this.#imports.problem}
        @more=${this.#showMoreImports}
      ></shenas-sources-imports>
      <shenas-sources-watched .host=${host} .folders=${watched}></shenas-sources-watched>
      <shenas-sources-order
        .host=${host}
        .pipes=${pipes}
        .order=${this.#order.value}
        .problem=${this.#order.problem}
        .reload=${() => this.#reload(this.#order)}
      ></shenas-sources-order>
    `;
  }
}

customElements.define('shenas-sources-pipe', LivePipe);
customElements.define('shenas-sources-set-up', PipeSetUp);
customElements.define('shenas-sources-schedule', ScheduleChoice);
customElements.define('shenas-sources-syncs', SyncHistory);
customElements.define('shenas-sources-connect', Connect);
customElements.define('shenas-sources-files', FileSources);
customElements.define('shenas-sources-imports', PastImports);
customElements.define('shenas-sources-import-files', ImportFiles);
customElements.define('shenas-sources-watched', Watched);
customElements.define('shenas-sources-order', Order);
customElements.define('shenas-sources', SourcesPage);
