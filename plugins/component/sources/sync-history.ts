import { formatMoment, linkToQuery, LiveValue, renderProblem } from '@shenas/sdk/browser';
import { css, html, nothing, type CSSResultGroup, type PropertyDeclarations, type TemplateResult } from 'lit';
import type { PipeStatus, SyncRun } from './answers.ts';
import { Card, renderAdvice, renderNotes, renderState, type Tone } from './card.ts';
import { runToCounts, skippedToLines } from './text.ts';

const labelByOutcome: Record<SyncRun['outcome'], [string, Tone]> = {
  ok: ['Done', 'good'],
  failed: ['Failed', 'bad'],
  'needs-sign-in': ['Sign-in refused', 'bad'],
  interrupted: ['Interrupted', 'wary'],
};

export class SyncHistory extends Card {
  static override styles: CSSResultGroup = [
    Card.styles,
    css`
      ul {
        max-height: 24rem;
        overflow: auto;
        font-size: 0.875rem;
      }
      .list > li:first-child {
        padding-top: 0;
      }
    `,
  ];
  static override properties: PropertyDeclarations = { pipe: {} };
  declare pipe: PipeStatus;

  readonly #syncs = new LiveValue(this, () =>
    this.host.request<{ runs: SyncRun[] }>(`/api/pipes/${this.pipe.name}/syncs`),
  );

  protected override willUpdate(changed: Map<PropertyKey, unknown>): void {
    if (changed.has('pipe')) void this.#syncs.refresh();
  }

  protected override render(): TemplateResult {
    const { value, problem } = this.#syncs;
    if (!value && !problem) return html`<p class="muted" role="status">Loading…</p>`;
    return html`${renderProblem(problem)}
      <ul class="list" tabindex="0" aria-label="Past syncs">
        ${value?.runs.map(renderRun)}
      </ul>`;
  }
}

function renderRun(run: SyncRun): TemplateResult {
  const { startedAt, trigger, outcome, error, resources, skipped, notes } = run;
  const touched = resources.filter((resource) => runToCounts({ resources: [resource] }));
  return html`<li class="item">
    <p class="row name">
      <span>${formatMoment(startedAt)}</span> ${renderState(labelByOutcome[outcome])}
      <span class="muted">${trigger === 'manual' ? 'on request' : 'on schedule'}</span>
    </p>
    ${renderAdvice(error, 'problem')}
    ${outcome === 'ok' && touched.length === 0 ? html`<p class="muted">Nothing new.</p>` : nothing}
    ${touched.map(
      (resource) =>
        html`<p>
          <a href=${linkToQuery(`FROM ${resource.table}`)}>${resource.table}</a>:
          ${runToCounts({ resources: [resource] })}
        </p>`,
    )}
    ${renderNotes([...skippedToLines(skipped), ...notes])}
  </li>`;
}
