import { baseStyles, HostedElement, LiveValue, watchShowing } from '@shenas/sdk/browser';
import { css, html, nothing, type CSSResultGroup, type TemplateResult } from 'lit';
import { repeat } from 'lit/directives/repeat.js';
import type { LearnerStatus, SentSummary } from './answers.ts';
import { BudgetCard } from './budget-card.ts';
import { ModelCard } from './model-card.ts';
import { SentCard } from './sent-card.ts';

/** Changes are pushed. This only notices a new day, and a service that has died or come back. */
const pollMs = 30_000;

class LearningPage extends HostedElement {
  static override styles: CSSResultGroup = [
    baseStyles,
    css`
      .page {
        display: grid;
        grid-template-columns: minmax(0, 1fr);
        gap: 1.25rem;
      }
    `,
  ];

  readonly #status = new LiveValue(this, () => this.host.request<LearnerStatus>('/api/learning'));
  readonly #sent = new LiveValue(this, () => this.host.request<SentSummary[]>('/api/learning/sent'));
  #isShown = false;

  protected override start(signal: AbortSignal): void {
    // The shell only hides a page that is left, and forecasting is too much work to do unseen.
    const onShowing = (isShown: boolean): void => {
      this.#isShown = isShown;
      this.#refresh();
    };
    watchShowing(this, onShowing, signal);
    const timer = setInterval(() => document.hidden || this.#refresh(), pollMs);
    signal.addEventListener('abort', () => {
      clearInterval(timer);
      this.#isShown = false;
    });
    for (const name of ['learning', 'data', 'plugins'] as const) {
      this.host.subscribe(name, () => this.#refresh(), signal);
    }
  }

  #refresh(): void {
    if (this.#isShown) for (const part of [this.#status, this.#sent]) void part.refresh();
  }

  protected override render(): TemplateResult {
    const { value: status } = this.#status;
    const { value: sent } = this.#sent;
    const problem = this.#status.problem ?? this.#sent.problem;
    return html`<div class="page" @changed=${this.#refresh}>
      ${problem ? html`<p class="card problem" role="alert">${problem} This page keeps trying.</p>` : nothing}
      ${status || problem ? nothing : html`<p class="card muted" role="status">Loading your models…</p>`}
      ${status ? this.#renderStatus(status) : nothing}
      ${status && sent ? html`<shenas-learning-sent .host=${this.host} .sent=${sent}></shenas-learning-sent>` : nothing}
    </div>`;
  }

  #renderStatus({ models, coordinator, budget }: LearnerStatus): TemplateResult {
    const { host } = this;
    return html`
      ${models.length === 0 ? html`<p class="card muted">No model is installed. Add one on the Plugins page.</p>` : nothing}
      ${repeat(
        models,
        ({ name }) => name,
        (model) =>
          html`<shenas-learning-model
            .host=${host}
            .model=${model}
            .coordinator=${coordinator}
          ></shenas-learning-model>`,
      )}
      <shenas-learning-budget .host=${host} .budget=${budget}></shenas-learning-budget>
    `;
  }
}

customElements.define('shenas-learning-model', ModelCard);
customElements.define('shenas-learning-budget', BudgetCard);
customElements.define('shenas-learning-sent', SentCard);
customElements.define('shenas-learning', LearningPage);
