import { confirm, countOf, formatMoment, renderProblem, Task, whenOpen } from '@shenas/sdk/browser';
import { html, nothing, type PropertyDeclarations, type TemplateResult } from 'lit';
import { repeat } from 'lit/directives/repeat.js';
import type { ImportSummary, UndoReport } from './answers.ts';
import { Card, renderAdvice, renderState, type Tone } from './card.ts';
import { countsToText, sumOf } from './text.ts';

export class PastImports extends Card {
  static override properties: PropertyDeclarations = { listing: {}, problem: {} };
  declare listing: { runs: ImportSummary[]; hasMore: boolean } | undefined;
  declare problem: string | undefined;

  readonly #task = new Task(this);
  /** The import beside which the outcome shows. */
  #subject: string | undefined;

  protected override willUpdate(): void {
    this.hidden = !this.listing?.runs.length && !this.problem;
  }

  async #undo(run: ImportSummary): Promise<void> {
    if (this.#task.busy) return;
    this.#subject = run.id;
    const undo = async (dryRun: boolean): Promise<Record<'removed' | 'restored' | 'kept', number>> => {
      const request = { method: 'POST', body: { dryRun } } as const;
      const { tables } = await this.host.request<UndoReport>(`/api/imports/${run.id}/undo`, request);
      return {
        removed: sumOf(tables, 'removed'),
        restored: sumOf(tables, 'restored'),
        kept: sumOf(tables, 'kept'),
      };
    };
    let agreed = false;
    await this.#task.run('Counting what would change…', async () => {
      const { removed, restored, kept } = await undo(true);
      agreed = await confirm(this, {
        question: `Undo the import of ${nameOf(run)}?`,
        consequence: html`<p>${countOf(removed, 'row')} will be removed, on all your devices.</p>
          <p ?hidden=${restored === 0}>${countOf(restored, 'row')} will go back to an earlier value.</p>
          <p ?hidden=${kept === 0}>
            ${countOf(kept, 'row')} will stay: also in another import, or written since.
          </p>
          <p class="muted">Your files are not touched. Import them again to have the rows back.</p>`,
        action: 'Undo the import',
      });
    });
    if (!agreed) return;
    await this.#task.run('Undoing…', async () => {
      const counts = await undo(false);
      await this.moveFocusTo(`[data-id="${run.id}"] summary`);
      this.announceChange();
      return `Undone: ${countsToText(counts) || 'no row changed'}.`;
    });
  }

  protected override render(): TemplateResult {
    const { runs = [], hasMore = false } = this.listing ?? {};
    return html`<section class="card" aria-labelledby="title">
      <h2 id="title">Past imports</h2>
      ${renderProblem(this.problem)}
      <ul class="list">
        ${repeat(
          runs,
          ({ id }) => id,
          (run) => this.#renderRun(run),
        )}
      </ul>
      <p ?hidden=${!hasMore}>
        <button class="quiet" @click=${() => this.dispatchEvent(new Event('more'))}>
          Show older imports
        </button>
      </p>
    </section>`;
  }

  #renderRun(run: ImportSummary): TemplateResult {
    const { id, finishedAt, added, changed, unchanged, skipped, importedFiles, error, undone } = run;
    const label = labelOf(run);
    const counts = countsToText({ added, changed, 'already here': unchanged, skipped });
    // After an error, rows may have been stored that no file's outcome tells of.
    const canUndo = !undone && (importedFiles > 0 || error !== null);
    return html`<li class="item" data-id=${id}>
      <div class="row head">
        <div class="row name">
          <h3><bdi>${nameOf(run)}</bdi></h3>
          ${label ? renderState(label) : nothing}
        </div>
        <button
          class="quiet risky"
          ?hidden=${!canUndo}
          aria-label="Undo ${nameOf(run)}"
          aria-disabled=${this.#task.busy}
          @click=${() => this.#undo(run)}
        >
          Undo…
        </button>
      </div>
      ${renderAdvice(error, 'problem')}
      <details>
        <summary>${formatMoment(finishedAt)} · ${counts || 'no rows'}</summary>
        ${whenOpen(() => html`<shenas-sources-import-files .host=${this.host} .run=${id}></shenas-sources-import-files>`)}
      </details>
      ${this.#task.render(this.#subject === id)}
    </li>`;
  }
}

/** Without folders: the list of files has those. */
function nameOf({ inputs }: ImportSummary): string {
  const [first = 'no file', ...others] = inputs.map((path) => path.split(/[/\\]/).findLast(Boolean) ?? path);
  return others.length === 0 ? first : `${first} and ${others.length === 1 ? others[0] : 'others'}`;
}

function labelOf({ undone, error, importedFiles, failedFiles }: ImportSummary): [string, Tone] | null {
  if (undone) return ['Undone', 'plain'];
  if (error !== null) return ['Incomplete', 'bad'];
  if (failedFiles === 0) return null;
  return [importedFiles === 0 ? 'Not imported' : `${countOf(failedFiles, 'file')} not imported`, 'bad'];
}
