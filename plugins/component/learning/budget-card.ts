import { countOf, onSubmit, Section, Task } from '@shenas/sdk/browser';
import { css, html, nothing, type CSSResultGroup, type PropertyDeclarations, type TemplateResult } from 'lit';
import type { Budget } from './answers.ts';
import { cardStyles } from './styles.ts';

const budgetStyles = css`
  .bar {
    height: 0.5rem;
    overflow: hidden;
    border-radius: 0.25rem;
    background: var(--color-sunken);
  }
  .bar svg {
    display: block;
    height: 100%;
    background: var(--color-accent);
  }
  form.row {
    align-items: end;
    align-self: start;
  }
  label {
    width: 9rem;
  }
`;

export class BudgetCard extends Section {
  static override styles: CSSResultGroup = [cardStyles, budgetStyles];
  static override properties: PropertyDeclarations = { budget: {} };
  declare budget: Budget;

  readonly #saving = new Task(this);

  #save(epsilon: number): Promise<void> {
    return this.#saving.run('Saving…', async () => {
      await this.host.request('/api/learning/budget', { method: 'PUT', body: { epsilon } });
      this.announceChange();
      return 'Saved.';
    });
  }

  protected override render(): TemplateResult {
    const { spent, limit, delta, rounds, roundsWithoutNoise, renewsAt } = this.budget;
    const share = spent === 0 ? 0 : Math.min(1, spent / limit);
    const renewal = renewsAt && new Date(renewsAt).toLocaleDateString(undefined, { dateStyle: 'medium' });
    const unbounded = `${countOf(roundsWithoutNoise, 'round')} had no noise. No epsilon holds for those.`;
    return html`<section class="card stack" aria-labelledby="title">
      <div>
        <h2 id="title">Privacy budget</h2>
        <p class="muted">
          Epsilon bounds how much the rounds of the last 365 days can tell about your data: lower is more
          private. It covers all your models and devices, and a round that would pass it is not entered.
        </p>
      </div>
      <div class="columns">
        <div class="stack tight">
          <p>
            <span class="figure">${spent.toLocaleString(undefined, { maximumFractionDigits: 2 })}</span> of
            ${limit.toLocaleString()} spent
          </p>
          <div class="bar" aria-hidden="true"><svg width="${100 * share}%"></svg></div>
          <p class="muted">
            ${countOf(rounds, 'round')} with noise, at delta ${delta.toExponential()}.
            ${renewal ? `The oldest stops counting on ${renewal}.` : nothing}
          </p>
        </div>
        <form
          class="row"
          @submit=${onSubmit((field) => this.#save(Number(field('epsilon'))))}
          @input=${() => this.#saving.clear()}
        >
          <label>
            Epsilon a year
            <input
              name="epsilon"
              type="number"
              min="0"
              max="1000"
              step="any"
              required
              .value=${String(limit)}
              .defaultValue=${String(limit)}
            />
          </label>
          <button aria-disabled=${this.#saving.busy}>Save</button>
          ${this.#saving.render()}
        </form>
      </div>
      ${roundsWithoutNoise > 0 ? html`<p class="warning">${unbounded}</p>` : nothing}
    </section>`;
  }
}
