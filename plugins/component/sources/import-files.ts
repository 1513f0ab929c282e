import { countOf, LiveValue, renderProblem } from '@shenas/sdk/browser';
import { css, html, nothing, type CSSResultGroup, type TemplateResult } from 'lit';
import type { FileOutcome } from './answers.ts';
import { Card, renderAdvice, renderNotes } from './card.ts';
import { countsToText, skippedToLines, sumOf, withoutLead } from './text.ts';

interface Report {
  notes: string[];
  files: FileOutcome[];
}

/** A watch's folder holds thousands of files. */
const filesAtOnce = 100;

/** What became of each file of one past import, those with most to tell first. */
export class ImportFiles extends Card {
  static override styles: CSSResultGroup = [
    Card.styles,
    css`
      .inset {
        max-height: 24rem;
        overflow: auto;
        font-size: 0.875rem;
      }
      .list > li:first-child {
        padding-top: 0;
      }
    `,
  ];
  declare run: string;

  readonly #report = new LiveValue(this, () => this.#load());
  #shown = filesAtOnce;

  protected override firstUpdated(): void {
    void this.#report.refresh();
  }

  async #load(): Promise<Report> {
    const files: FileOutcome[] = [];
    for (;;) {
      const page = await this.host.request<Report>(`/api/imports/${this.run}?offset=${files.length}`);
      if (page.files.length === 0)
        return { notes: page.notes, files: files.toSorted((a, b) => rankOf(a) - rankOf(b)) };
      files.push(...page.files);
    }
  }

  #showMore(): void {
    this.#shown += filesAtOnce;
    this.requestUpdate();
  }

  protected override render(): unknown {
    const { value, problem } = this.#report;
    if (problem) return renderProblem(problem);
    if (!value) return html`<p class="muted" role="status">Loading…</p>`;
    const unshown = value.files.length - this.#shown;
    return html`<div class="inset item" role="group" aria-label="Files" tabindex="0">
      <ul class="list">
        ${value.files.slice(0, this.#shown).map(renderFile)}
      </ul>
      ${unshown > 0 ? html`<p><button class="quiet" @click=${this.#showMore}>${countOf(unshown, 'more file')}</button></p>` : nothing}
      ${renderNotes(value.notes)}
    </div>`;
  }
}

function rankOf({ status, notes, skipped = [] }: FileOutcome): number {
  if (status === 'imported') return notes.length + skipped.length > 0 ? 1 : 2;
  return status === 'failed' ? 0 : 3;
}

function renderFile(outcome: FileOutcome): TemplateResult {
  const { file, status, added, changed, unchanged = 0, skipped = [], notes, error } = outcome;
  const counts = countsToText({ added, changed, 'already here': unchanged, skipped: sumOf(skipped, 'rows') });
  const verdict = { imported: counts || 'no rows', skipped: 'nothing to import', failed: 'not imported' }[
    status
  ];
  return html`<li class="item">
    <p><bdi>${file}</bdi>: ${verdict}</p>
    ${renderAdvice(error && withoutLead(error, `${file}: `), 'problem')}
    ${renderNotes([...skippedToLines(skipped), ...notes])}
  </li>`;
}
