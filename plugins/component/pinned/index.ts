import {
  baseStyles,
  confirm,
  HostedElement,
  linkTo,
  LiveValue,
  pageStyles,
  renderProblem,
  sectionStyles,
  Task,
  watchShowing,
} from '@shenas/sdk/browser';
import { css, html, nothing, type CSSResultGroup, type TemplateResult } from 'lit';
import { repeat } from 'lit/directives/repeat.js';
import { renderAnswer } from './card.ts';
import { loadAnswer, loadPins, type Answer, type Pin } from './pins.ts';

class PinnedQueries extends HostedElement {
  static override styles: CSSResultGroup = [
    baseStyles,
    sectionStyles,
    pageStyles,
    css`
      .cards {
        grid-template-columns: repeat(auto-fill, minmax(min(24rem, 100%), 1fr));
      }
      .figures {
        gap: 0.75rem 2.5rem;
      }
      th,
      td {
        max-width: 18rem;
        overflow: hidden;
        text-overflow: ellipsis;
        white-space: nowrap;
      }
      thead th {
        position: sticky;
        top: 0;
        background: var(--color-surface);
      }
      .row a:not(.figure) {
        font-size: 0.875rem;
        font-weight: 500;
        text-decoration: none;
      }
    `,
  ];

  #pins: Pin[] = [];
  readonly #answerById = new Map<string, Answer>();
  readonly #loading = new LiveValue(this, () => this.#load());
  readonly #removing = new Task(this);
  #isShown = false;

  protected override start(signal: AbortSignal): void {
    const reload = (): void => void (this.#isShown && this.#loading.refresh());
    this.host.subscribe('data', reload, signal);
    watchShowing(
      this,
      (isShown) => {
        this.#isShown = isShown;
        reload();
      },
      signal,
    );
  }

  /** In turn: the store computes three queries at once, and the rest of the page needs its share. */
  async #load(): Promise<void> {
    this.#pins = await loadPins(this.host);
    this.requestUpdate();
    for (const pin of this.#pins) {
      this.#answerById.set(pin.id, await loadAnswer(this.host, pin));
      this.requestUpdate();
    }
  }

  async #unpin({ id, title }: Pin): Promise<void> {
    const consequence = 'The card and its query leave all your devices. Your data stays.';
    if (!(await confirm(this, { question: `Unpin "${title}"?`, consequence, action: 'Unpin' }))) return;
    await this.#removing.run('Unpinning…', async () => {
      await this.host.request(`/api/pins/${encodeURIComponent(id)}`, { method: 'DELETE' });
      await this.#loading.refresh();
    });
  }

  protected override render(): TemplateResult | typeof nothing {
    if (this.#pins.length === 0) return nothing;
    const { problem } = this.#loading;
    return html`<div class="page">
      ${renderProblem(problem && `${problem} The pinned cards may be out of date.`)}
      <div class="cards">
        ${repeat(
          this.#pins,
          ({ id }) => id,
          (pin) => this.#renderCard(pin),
        )}
      </div>
      ${this.#removing.render()}
    </div>`;
  }

  #renderCard(pin: Pin): TemplateResult {
    const { id, title, sql, shape, x, y, series } = pin;
    const link = linkTo('explore', { sql, shape, x, y, series, pin: id, title });
    return html`<section class="card stack" aria-label="Pinned: ${title}">
      <div class="row spread">
        <h2>${title}</h2>
        <div class="row">
          <a href=${link} aria-label="Open ${title}">Open</a>
          <button class="quiet" aria-label="Unpin ${title}" @click=${() => this.#unpin(pin)}>Unpin</button>
        </div>
      </div>
      ${renderAnswer(pin, this.#answerById.get(id), link)}
    </section>`;
  }
}

customElements.define('shenas-pinned', PinnedQueries);
