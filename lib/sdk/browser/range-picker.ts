import { html, type TemplateResult } from 'lit';
import type { Calendar } from './calendar.ts';
import { addDays } from './days.ts';
import { formatSpan } from './format.ts';
import type { Host } from './host.ts';

const ranges = [
  { label: '30 days', days: 30 },
  { label: '90 days', days: 90 },
  { label: '1 year', days: 365 },
  { label: 'All', days: null },
];

/** The shared range: its length, and steps back and forth by that length. */
export function renderRangePicker(host: Host, { span, extent }: Calendar): TemplateResult {
  const { days, end } = host.range;
  const step = (label: string, sign: string, to: string | undefined, isPossible: boolean): TemplateResult =>
    html`<button
      aria-label=${label}
      aria-disabled=${!isPossible}
      @click=${() => isPossible && host.setRange({ days, end: to })}
    >
      ${sign}
    </button>`;
  const later = addDays(span.to, days ?? 0);
  return html`
    <div class="row spread">
      <div class="row stepper">
        ${step('Earlier', '‹', addDays(span.from, -1), extent !== null && span.from > extent.first)}
        ${step('Later', '›', extent && later < extent.last ? later : undefined, extent !== null && span.to < extent.last)}
        <span aria-live="polite">${formatSpan(span)}</span>
      </div>
      <div class="segments" role="group" aria-label="Date range">
        ${ranges.map(
          (range) =>
            html`<button
              aria-pressed=${range.days === days}
              @click=${() => host.setRange({ days: range.days, end })}
            >
              ${range.label}
            </button>`,
        )}
      </div>
    </div>
  `;
}
