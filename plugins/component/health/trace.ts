import { countOf, linkHere } from '@shenas/sdk/browser';
import { html, nothing, type TemplateResult } from 'lit';
import { showLog } from './logs.ts';
import { formatMoment, formatMs } from './text.ts';
import type { TraceSummary } from './traces.ts';
import { spansToSteps, type Span, type Step } from './waterfall.ts';

export interface Trace extends TraceSummary {
  spans: Span[];
  spansLeftOut: number;
}

export function renderTrace({ id, trace }: { id: string; trace: Trace | null }): TemplateResult {
  return html`<section class="card stack" aria-label="Trace">
    <div class="row spread">
      <h2 id="trace" tabindex="-1">${trace?.name ?? 'Trace'}</h2>
      <p class="row muted">
        <a href=${linkHere({ text: id, service: null, level: null })} @click=${showLog}>Its log lines</a>
        <a href=${linkHere({ trace: null })}>Close</a>
      </p>
    </div>
    ${trace ? renderSteps(trace) : html`<p class="muted">This trace has not arrived yet, or is no longer kept.</p>`}
  </section>`;
}

function renderSteps(trace: Trace): TemplateResult {
  const { id, startedAt, ms, services, spans, spansLeftOut } = trace;
  return html`
    <p class="muted">
      ${formatMs(ms)} in ${countOf(services.length, 'service')}, from ${formatMoment(startedAt)}.
      <code>${id}</code>
    </p>
    <div class="tall" tabindex="0" role="group" aria-label="Steps">
      <ul class="steps">
        ${spansToSteps(spans).map((step) => renderStep(step, trace))}
      </ul>
    </div>
    ${spansLeftOut > 0 ? html`<p class="muted">Not kept: ${countOf(spansLeftOut, 'more repeat')} of these calls.</p>` : nothing}
  `;
}

function renderStep({ depth, spans }: Step, trace: Trace): TemplateResult {
  const [{ name, service, failure }] = spans;
  const share = (ms: number): string => `${(100 * ms) / (trace.ms || 1)}%`;
  return html`<li class=${failure ? 'problem' : ''}>
    <span .style=${`padding-left: ${depth * 0.875}rem`}>
      ${name} ${spans.length > 1 ? `×${spans.length}` : nothing}
      ${name.startsWith(`${service}.`) ? nothing : html`<span class="muted">in ${service}</span>`}
      ${failure ? html`<b>${failure}</b>` : nothing}
    </span>
    <span class="number">${formatMs(spans.reduce((sum, { ms }) => sum + ms, 0))}</span>
    <span class="track">
      ${spans.map(({ startedAt, ms }) => html`<i .style=${`left: ${share(startedAt - trace.startedAt)}; width: ${share(ms)}`}></i>`)}
    </span>
  </li>`;
}
