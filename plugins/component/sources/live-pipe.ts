import { errorToMessage, formatAge, formatWait, Task, whenOpen } from '@shenas/sdk/browser';
import {
  css,
  html,
  noChange,
  nothing,
  type CSSResultGroup,
  type PropertyDeclarations,
  type TemplateResult,
} from 'lit';
import type { PipeStatus, Plugin, SyncRun } from './answers.ts';
import { Card, renderAdvice, renderDay, renderState, type Tone } from './card.ts';
import { permissionsToLines, runToCounts } from './text.ts';

const labelByState: Record<PipeStatus['state'], [string, Tone]> = {
  ok: ['Working', 'good'],
  running: ['Syncing…', 'plain'],
  'not-set-up': ['Not connected yet', 'plain'],
  stale: ['Stale', 'wary'],
  failing: ['Failing', 'bad'],
  'needs-sign-in': ['Needs you to sign in', 'bad'],
};

const factStyles = css`
  .facts {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(min(8.5rem, 100%), 1fr));
    gap: 0.75rem 1.5rem;
  }
  .folds {
    gap: 0.25rem;
  }
`;

/** A pipe that fetches by itself: how it is doing, and all that the person can do about it. */
export class LivePipe extends Card {
  static override styles: CSSResultGroup = [Card.styles, factStyles];
  static override properties: PropertyDeclarations = { pipe: {}, plugin: {} };
  declare pipe: PipeStatus;
  declare plugin: Plugin | undefined;
  /** Resolves once `pipe` is up to date. */
  declare reload: () => Promise<void>;

  readonly #syncing = new Task(this);
  readonly #removing = new Task(this);

  get #needsPerson(): boolean {
    return this.pipe.state === 'not-set-up' || this.pipe.state === 'needs-sign-in';
  }

  protected override updated(changed: Map<PropertyKey, unknown>): void {
    const before = changed.get('pipe') as PipeStatus | undefined;
    if (!changed.has('pipe') || before?.state === this.pipe.state) return;
    if (this.#needsPerson) this.#showForm(true);
    // What was said of an earlier sync no longer holds.
    if (this.pipe.state !== 'ok') this.#syncing.clear();
  }

  #showForm(isOpen: boolean): void {
    this.renderRoot.querySelector('details')?.toggleAttribute('open', isOpen);
  }

  async #sync(full = false): Promise<void> {
    const request = { method: 'POST', body: { full } } as const;
    await this.#syncing.run('Syncing. You can leave this page.', async () => {
      const syncing = this.host.request<SyncRun>(`/api/pipes/${this.pipe.name}/sync`, request);
      const [ended] = await Promise.allSettled([syncing]);
      await this.reload();
      await this.updateComplete;
      if (ended.status === 'fulfilled') return `Synced: ${runToCounts(ended.value) || 'nothing new'}.`;
      if (this.#needsPerson) this.#showForm(true);
      // Most failures become the pipe's advice, which is shown for as long as it holds.
      const advice = this.pipe.state === 'not-set-up' ? '' : this.pipe.advice;
      if (advice === errorToMessage(ended.reason)) return undefined;
      throw ended.reason;
    });
  }

  async #syncAfterSetUp(): Promise<void> {
    this.#showForm(false);
    await this.moveFocusTo('h2');
    await this.#sync();
  }

  async #remove(): Promise<void> {
    if (this.#removing.busy || !(await this.confirmRemoval(this.pipe))) return;
    await this.#removing.run('Removing…', async () => {
      await this.host.request(`/api/plugins/pipe/${this.pipe.name}`, { method: 'DELETE' });
      await this.reload();
      this.dispatchEvent(new Event('removed'));
    });
  }

  protected override render(): TemplateResult {
    const { host, pipe, plugin } = this;
    // The parts ask about every pipe that they are given, and one that is being removed has no answers.
    const pipeForParts = this.#removing.busy ? noChange : pipe;
    const isNew = pipe.state === 'not-set-up';
    const isBusy = this.#syncing.busy || pipe.state === 'running';
    return html`<section class="card stack" aria-labelledby="title">
      <div class="row head">
        <div class="row name">
          <h2 id="title" tabindex="-1"><bdi>${pipe.title}</bdi></h2>
          ${renderState(labelByState[isBusy ? 'running' : pipe.state])}
          ${plugin?.signer.origin === 'dev' ? renderState(['Unsigned', 'wary']) : nothing}
        </div>
        <button ?hidden=${isNew} aria-disabled=${isBusy} @click=${() => isBusy || this.#sync()}>
          Sync now
        </button>
      </div>
      <div role="status" class=${isNew || isBusy || !pipe.advice ? 'visually-hidden' : ''}>
        ${isNew || isBusy ? nothing : renderAdvice(pipe.advice)}
      </div>
      ${this.#syncing.render()} ${isNew ? nothing : this.#renderFacts()}
      <div class="stack folds">
        <details>
          <summary>Sign-in and settings</summary>
          <div class="inset stack">
            <shenas-sources-set-up
              .host=${host}
              .pipe=${pipeForParts}
              .needsPerson=${this.#needsPerson}
              @connected=${this.#syncAfterSetUp}
            ></shenas-sources-set-up>
            ${plugin ? renderPermissions(plugin) : nothing}
            <p><button class="quiet risky" @click=${this.#remove}>Remove</button></p>
            ${this.#removing.render()}
          </div>
        </details>
        <details ?hidden=${!pipe.lastRun}>
          <summary>Past syncs</summary>
          ${whenOpen(
            () =>
              html`<div class="inset stack">
                <shenas-sources-syncs .host=${host} .pipe=${pipeForParts}></shenas-sources-syncs>
                <p class="muted">
                  Is something older missing?
                  <button class="quiet" aria-disabled=${isBusy} @click=${() => isBusy || this.#sync(true)}>
                    Fetch everything again
                  </button>
                </p>
              </div>`,
          )}
        </details>
      </div>
    </section>`;
  }

  #renderFacts(): TemplateResult {
    const { name, state, lastSuccessAt, newestDate, schedule } = this.pipe;
    const unplanned = state === 'running' ? 'after this one' : 'none planned';
    const facts = {
      'Newest data': newestDate ? renderDay(newestDate) : 'none yet',
      'Last good sync': lastSuccessAt ? formatAge(lastSuccessAt) : 'none yet',
      'Next sync': schedule?.nextRunAt
        ? formatWait(schedule.nextRunAt)
        : schedule?.choice === 'off'
          ? 'when you ask'
          : unplanned,
      Schedule: html`<shenas-sources-schedule
        .host=${this.host}
        .name=${name}
        .schedule=${schedule}
      ></shenas-sources-schedule>`,
    };
    return html`<dl class="facts">
      ${Object.entries(facts).map(
        ([term, value]) =>
          html`<div>
            <dt>${term}</dt>
            <dd>${value}</dd>
          </div>`,
      )}
    </dl>`;
  }
}

/** A stranger's are in sight before any credential is typed. */
function renderPermissions({ signer, permissions }: Plugin): TemplateResult {
  return html`<details ?open=${signer.origin !== 'built-in'}>
    <summary>What it may do</summary>
    ${permissionsToLines(permissions).map((line) => html`<p class="muted">${line}</p>`)}
  </details>`;
}
