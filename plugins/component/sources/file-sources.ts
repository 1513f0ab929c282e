import { formatAge, linkTo, Task } from '@shenas/sdk/browser';
import { html, nothing, type PropertyDeclarations, type TemplateResult } from 'lit';
import { repeat } from 'lit/directives/repeat.js';
import type { PipeStatus } from './answers.ts';
import { Card, renderAdvice, renderDay, renderState, type Tone } from './card.ts';

const labelByState: Partial<Record<PipeStatus['state'], [string, Tone]>> = {
  failing: ['Last import failed', 'bad'],
  stale: ['Stale', 'wary'],
  'not-set-up': ['Nothing imported', 'plain'],
};

/** The pipes that read files, and those that do not load. */
export class FileSources extends Card {
  static override properties: PropertyDeclarations = { pipes: {} };
  declare pipes: PipeStatus[];

  readonly #task = new Task(this);

  protected override willUpdate(): void {
    // Once shown it stays, to keep the keyboard's focus after the last removal.
    this.hidden = this.pipes.length === 0 && (!this.hasUpdated || this.hidden);
  }

  async #remove(pipe: PipeStatus): Promise<void> {
    if (this.#task.busy || !(await this.confirmRemoval(pipe))) return;
    await this.#task.run('Removing…', async () => {
      await this.host.request(`/api/plugins/pipe/${pipe.name}`, { method: 'DELETE' });
      await this.moveFocusTo('h2');
      this.announceChange();
      return `Removed ${pipe.title}. Your data stays.`;
    });
  }

  protected override render(): TemplateResult {
    const troubledFirst = this.pipes.toSorted((a, b) => Number(a.state === 'ok') - Number(b.state === 'ok'));
    return html`<section class="card" aria-labelledby="title">
      <h2 id="title" tabindex="-1">From files</h2>
      ${this.#task.render()}
      <ul class="list">
        ${repeat(
          troubledFirst,
          ({ name }) => name,
          (pipe) => this.#renderPipe(pipe),
        )}
      </ul>
    </section>`;
  }

  #renderPipe(pipe: PipeStatus): TemplateResult {
    const { title, input, state, advice, newestDate, lastSuccessAt } = pipe;
    const label = input === null ? (['Stopped', 'bad'] as [string, Tone]) : labelByState[state];
    return html`<li class="item">
      <div class="row spread name">
        <div class="row name">
          <h3><bdi>${title}</bdi></h3>
          ${label ? renderState(label) : nothing}
        </div>
        <p class="muted">
          ${newestDate ? html`Newest data ${renderDay(newestDate)}` : nothing}
          ${newestDate && lastSuccessAt ? '·' : nothing}
          ${lastSuccessAt ? `Imported ${formatAge(lastSuccessAt)}` : nothing}
        </p>
      </div>
      <div class="row spread" ?hidden=${state === 'ok'}>
        ${renderAdvice(advice, state === 'failing' ? 'problem' : 'muted')}
        <button
          class="quiet risky"
          aria-label="Remove this source: ${title}"
          @click=${() => this.#remove(pipe)}
        >
          Remove this source
        </button>
      </div>
      ${input === null ? html`<p class="muted"><a href=${linkTo('plugins')}>Repair it on the Plugins page</a></p>` : nothing}
    </li>`;
  }
}
