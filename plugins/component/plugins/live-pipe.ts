import { confirm, countOf, LiveValue, onSubmit, renderProblem, Task } from '@shenas/sdk/browser';
import { css, html, nothing, type CSSResultGroup, type PropertyDeclarations, type TemplateResult } from 'lit';
import { repeat } from 'lit/directives/repeat.js';
import type { PipeForm, Plugin, SyncReport } from './answers.ts';
import { formToQuestions, readChanges, renderQuestion } from './pipe-fields.ts';
import { PluginSection, renderBullets } from './plugin-section.ts';

const pipeStyles = css`
  .question {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    align-content: start;
    gap: 0.25rem;
  }
  table {
    width: 100%;
    max-width: 40rem;
    border-collapse: collapse;
    font-size: 0.875rem;
  }
  th,
  td {
    padding: 0.125rem 0 0.125rem 0.5rem;
    font-weight: 400;
    text-align: right;
    white-space: nowrap;
  }
  thead {
    color: var(--color-muted);
    font-size: 0.8125rem;
  }
  th:first-child {
    padding-left: 0;
    text-align: left;
    white-space: normal;
  }
`;

/** The form of one pipe that fetches by itself, and its sync. */
export class LivePipe extends PluginSection {
  static override styles: CSSResultGroup = [PluginSection.styles, pipeStyles];
  static override properties: PropertyDeclarations = { pipe: {} };
  declare pipe: Plugin;

  readonly #form = new LiveValue(this, () => this.host.request<PipeForm>(`${this.#path}/form`));
  readonly #task = new Task(this);
  #report: SyncReport | undefined;

  get #path(): string {
    return `/api/pipes/${this.pipe.name}`;
  }

  protected override willUpdate(changed: Map<PropertyKey, unknown>): void {
    if (changed.has('pipe')) void this.#form.refresh();
  }

  /** Says what became of the changes. */
  async #store(form: HTMLFormElement, declared: PipeForm): Promise<string> {
    const { credentials, settings } = readChanges(formToQuestions(declared), form);
    const isSignIn = declared.signIn && Object.keys(credentials).length > 0;
    const body = { credentials: isSignIn ? {} : credentials, settings };
    if (Object.keys({ ...body.credentials, ...settings }).length > 0) {
      this.#form.value = await this.host.request<PipeForm>(`${this.#path}/form`, { method: 'PATCH', body });
    } else if (!isSignIn) return 'Nothing has changed.';
    if (isSignIn) await this.#signIn(credentials);
    this.requestUpdate();
    await this.updateComplete;
    // Back to what is stored, which takes the credentials off the page.
    form.reset();
    const question = this.#form.value?.signIn?.question;
    if (!isSignIn || !question) return isSignIn ? 'Signed in.' : 'Saved.';
    form.querySelector('input')?.focus();
    return `The sign-in needs one more answer: ${question.label}.`;
  }

  async #signIn(answers: Record<string, string>): Promise<void> {
    const request = { method: 'POST', body: { answers } } as const;
    try {
      this.#form.value = await this.host.request<PipeForm>(`${this.#path}/sign-in`, request);
    } catch (error) {
      // A failed attempt also ends the question that was open.
      await this.#form.refresh();
      throw error;
    }
  }

  #save(form: HTMLFormElement, declared: PipeForm): Promise<void> {
    return this.#task.run('Saving…', () => this.#store(form, declared));
  }

  /** Saves first: the sync is expected to use what the form shows. */
  async #sync(declared: PipeForm): Promise<void> {
    const form = this.renderRoot.querySelector('form');
    if (!form?.reportValidity()) return;
    await this.#task.run('Syncing…', async () => {
      this.#report = undefined;
      const outcome = await this.#store(form, declared);
      const { signIn } = this.#form.value ?? declared;
      if (signIn?.question && !signIn.isSignedIn) return outcome;
      this.#report = await this.host.request<SyncReport>(`${this.#path}/sync`, { method: 'POST', body: {} });
      const rows = this.#report.resources.reduce(
        (sum, one) => sum + one.added + one.changed + one.deleted,
        0,
      );
      return `Synced at ${new Date().toLocaleTimeString()}: ${rows > 0 ? countOf(rows, 'row') : 'nothing new'}.`;
    });
  }

  async #signOut(): Promise<void> {
    if (this.#task.busy) return;
    const agreed = await confirm(this, {
      question: `Sign the pipe ${this.pipe.name} out?`,
      consequence: 'Its credentials are deleted from this device. Your data stays.',
      action: 'Sign out',
    });
    if (!agreed) return;
    await this.#task.run('Signing out…', async () => {
      await this.host.request(`${this.#path}/credentials`, { method: 'DELETE' });
      this.#report = undefined;
      await this.#form.refresh();
      await this.moveFocusTo('h2');
      return 'Signed out.';
    });
  }

  protected override render(): TemplateResult {
    const { name, title, signer, permissions } = this.pipe;
    const { value, problem } = this.#form;
    return html`
      <section class="card stack" aria-labelledby="title">
        <div>
          <div class="row name">
            <h2 id="title" tabindex="-1"><bdi>${title}</bdi></h2>
            <span class="muted">pipe ${name}</span>
            ${signer.origin === 'dev' ? html`<span class="tag unsigned">Unsigned</span>` : nothing}
          </div>
          <p class="muted">Permissions: ${permissions.join('; ') || 'none'}</p>
        </div>
        <div class="row" ?hidden=${!problem}>
          ${renderProblem(problem)} <button @click=${() => this.#form.refresh()}>Try again</button>
        </div>
        ${value || problem ? nothing : html`<p class="muted" role="status">Loading its form…</p>`}
        ${value ? this.#renderForm(value) : nothing} ${this.#report ? renderReport(this.#report) : nothing}
      </section>
    `;
  }

  #renderForm(declared: PipeForm): TemplateResult {
    const questions = formToQuestions(declared);
    const { busy } = this.#task;
    return html`<form class="stack" @submit=${onSubmit((_, form) => this.#save(form, declared))}>
      <div class="columns" ?hidden=${questions.length === 0}>
        ${repeat(questions, ({ group, field }) => `${group}.${field.name}`, renderQuestion)}
      </div>
      <div class="row">
        <button type="button" class="primary" aria-disabled=${busy} @click=${() => this.#sync(declared)}>
          Sync now
        </button>
        <button ?hidden=${questions.length === 0} aria-disabled=${busy}>
          ${declared.signIn ? 'Save and sign in' : 'Save'}
        </button>
        <button
          type="button"
          class="quiet risky"
          ?hidden=${!declared.credentials.some(({ isSet }) => isSet)}
          aria-disabled=${busy}
          @click=${this.#signOut}
        >
          Sign out
        </button>
        ${this.#task.render()}
      </div>
    </form>`;
  }
}

function renderReport({ resources, notes }: SyncReport): TemplateResult {
  return html`<div class="inset stack" ?hidden=${resources.length + notes.length === 0}>
    <table aria-label="Rows of this sync" ?hidden=${resources.length === 0}>
      <thead>
        <tr>
          ${['Table', 'Added', 'Changed', 'Deleted'].map((heading) => html`<th scope="col">${heading}</th>`)}
        </tr>
      </thead>
      <tbody>
        ${resources.map(
          ({ table, added, changed, deleted }) =>
            html`<tr>
              <th scope="row">${table.split(/(?<=_)/).map((part) => html`${part}<wbr />`)}</th>
              ${[added, changed, deleted].map((count) => html`<td>${count.toLocaleString()}</td>`)}
            </tr>`,
        )}
      </tbody>
    </table>
    ${notes.length > 0 ? html`<div class="muted">${renderBullets(notes)}</div>` : nothing}
  </div>`;
}
