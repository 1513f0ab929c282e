import { baseStyles, HostedElement } from '@shenas/sdk/browser';
import { css, html, type CSSResultGroup, type TemplateResult } from 'lit';
import { ChartCard } from './chart-card.ts';
import { measures } from './measures.ts';

const ranges = [
  { label: '30 days', days: 30 },
  { label: '90 days', days: 90 },
  { label: '1 year', days: 365 },
  { label: 'All', days: null },
];

class Charts extends HostedElement {
  static override styles: CSSResultGroup = [
    baseStyles,
    css`
      .cards {
        display: grid;
        grid-template-columns: repeat(auto-fit, minmax(min(24rem, 100%), 1fr));
        gap: 1rem;
        margin-top: 0.875rem;
      }
      .ranges {
        display: flex;
        padding: 0.1875rem;
        border-radius: var(--radius-control);
        background: var(--color-sunken);
      }
      .ranges button {
        min-height: 2rem;
        padding: 0 0.75rem;
        border-color: transparent;
        border-radius: 0.5rem;
        background: none;
        color: var(--color-muted);
      }
      .ranges button[aria-pressed='true'] {
        border-color: var(--color-control-border);
        background: var(--color-surface);
        color: var(--color-text);
      }
    `,
  ];

  protected override start(signal: AbortSignal): void {
    this.host.subscribe('range', () => this.requestUpdate(), signal);
  }

  protected override render(): TemplateResult {
    const { host } = this;
    return html`
      <div class="row spread">
        <div>
          <h2>Overview</h2>
          <p class="muted">Each chart ends at its latest data.</p>
        </div>
        <div class="ranges" role="group" aria-label="Date range">
          ${ranges.map(
            ({ label, days }) =>
              html`<button aria-pressed=${days === host.range.days} @click=${() => host.setRange({ days })}>
                ${label}
              </button>`,
          )}
        </div>
      </div>
      <div class="cards">
        ${measures.map((measure) => html`<shenas-chart-card .host=${host} .measure=${measure}></shenas-chart-card>`)}
      </div>
    `;
  }
}

customElements.define('shenas-chart-card', ChartCard);
customElements.define('shenas-charts', Charts);
