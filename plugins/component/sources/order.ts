import { renderProblem, Task } from '@shenas/sdk/browser';
import { css, html, nothing, type CSSResultGroup, type PropertyDeclarations, type TemplateResult } from 'lit';
import { repeat } from 'lit/directives/repeat.js';
import type { PipeStatus, SourceOrder } from './answers.ts';
import { Card } from './card.ts';
import { withRaised } from './reorder.ts';

const headingByGroup = { fitness: 'Daily numbers and workouts', finance: 'Transactions' };
type Group = keyof typeof headingByGroup;

const orderStyles = css`
  ol {
    margin: 0;
    padding: 0;
    list-style: none;
    font-size: 0.9375rem;
  }
  .list > li.row {
    flex-wrap: nowrap;
    align-items: center;
    padding: 0.375rem 0;
  }
  li bdi {
    flex: 1;
  }
  li button {
    width: 2.25rem;
    padding: 0;
  }
  li button[aria-disabled='true'] {
    opacity: 0.35;
    cursor: default;
  }
`;

/** Which source counts where several have the same day, workout or payment. */
export class Order extends Card {
  static override styles: CSSResultGroup = [Card.styles, orderStyles];
  static override properties: PropertyDeclarations = { pipes: {}, order: {}, problem: {} };
  declare pipes: PipeStatus[];
  declare order: SourceOrder | undefined;
  declare problem: string | undefined;
  /** Resolves once `order` is up to date. */
  declare reload: () => Promise<void>;

  readonly #task = new Task(this);

  #sourcesOf(group: Group): string[] {
    return this.order?.[group].filter((source) => source !== 'manual') ?? [];
  }

  /** A source whose pipe is only on another device has no title here. */
  #titleOf(source: string): string {
    return this.pipes.find(({ name }) => name === source)?.title ?? source;
  }

  get #groups(): Group[] {
    return (['fitness', 'finance'] as const).filter((group) => this.#sourcesOf(group).length > 1);
  }

  protected override willUpdate(): void {
    this.hidden = this.#groups.length === 0 && !this.problem;
  }

  #save(sources: string[], focus: string): Promise<void> {
    return this.#task.run('Saving…', async () => {
      await this.host.request('/api/source-order', { method: 'PUT', body: { sources } });
      await this.reload();
      // An element that is moved loses the focus.
      await this.moveFocusTo(focus);
      return 'Saved. Every page now counts by this order.';
    });
  }

  protected override render(): TemplateResult {
    return html`<section class="card stack" aria-labelledby="title">
      <div>
        <h2 id="title" tabindex="-1">Order of sources</h2>
        <p class="muted">
          Where two have the same day's number, workout or payment, the higher one counts. Nothing is deleted,
          and what you type in yourself always comes first.
        </p>
      </div>
      ${renderProblem(this.problem)}
      <div class="columns">${this.#groups.map((group) => this.#renderGroup(group))}</div>
      ${this.order?.chosen.length ? html`<p><button class="quiet" aria-disabled=${this.#task.busy} @click=${() => this.#save([], 'h2')}>Back to the usual order</button></p>` : nothing}
      ${this.#task.render()}
    </section>`;
  }

  #renderGroup(group: Group): TemplateResult {
    const sources = this.#sourcesOf(group);
    const renderMove = (source: string, way: 'up' | 'down', raised: string | undefined): TemplateResult => {
      const id = `${group}-${source}-${way}`;
      const move = (): unknown =>
        raised && this.#save(withRaised(this.order?.chosen ?? [], sources, raised), `#${CSS.escape(id)}`);
      return html`<button
        id=${id}
        aria-label="Move ${this.#titleOf(source)} ${way}"
        aria-disabled=${!raised}
        @click=${move}
      >
        ${way === 'up' ? '↑' : '↓'}
      </button>`;
    };
    return html`<div>
      <h3 id=${group}>${headingByGroup[group]}</h3>
      <ol class="list" aria-labelledby=${group}>
        ${repeat(
          sources,
          (source) => source,
          (source, index) =>
            html`<li class="row">
              <span class="muted">${index + 1}</span> <bdi>${this.#titleOf(source)}</bdi>
              ${renderMove(source, 'up', index > 0 ? source : undefined)}
              ${renderMove(source, 'down', sources[index + 1])}
            </li>`,
        )}
      </ol>
    </div>`;
  }
}
