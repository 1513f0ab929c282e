import { ControlPage, linkTo, renderEmpty, renderProblem } from '@shenas/sdk/browser';
import { html, nothing, type TemplateResult } from 'lit';
import { repeat } from 'lit/directives/repeat.js';
import type { LearnerStatus, SentSummary } from './answers.ts';
import { BudgetCard } from './budget-card.ts';
import { ModelCard } from './model-card.ts';
import { SentCard } from './sent-card.ts';

class LearningPage extends ControlPage {
  protected override pollMs = 30_000;

  // The poll notices a new day.
  readonly #status = this.follow(() => this.host.request<LearnerStatus>('/api/learning'), {
    on: ['learning', 'data', 'plugins'],
    isPolled: true,
  });
  readonly #sent = this.follow(() => this.host.request<SentSummary[]>('/api/learning/sent'), {
    on: ['learning', 'plugins'],
  });

  protected override renderCards(): TemplateResult | typeof nothing {
    if (!this.#status.value) return nothing;
    const { value: sent, problem } = this.#sent;
    return html`
      ${this.#renderStatus(this.#status.value)} ${this.#status.problem ? nothing : renderProblem(problem)}
      ${sent ? html`<shenas-learning-sent .host=${this.host} .sent=${sent}></shenas-learning-sent>` : nothing}
    `;
  }

  #renderStatus({ models, coordinator, budget }: LearnerStatus): TemplateResult {
    const { host } = this;
    return html`
      ${models.length === 0 ? renderEmpty('No model is installed', 'A model forecasts from your own data, on this device.', { label: 'Add a model', href: linkTo('plugins', { kind: 'model' }) }) : nothing}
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
