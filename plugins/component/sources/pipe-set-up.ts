import { confirm, LiveValue, onSubmit, renderProblem, Task } from '@shenas/sdk/browser';
import { html, nothing, type PropertyDeclarations, type TemplateResult } from 'lit';
import type { PipeForm, PipeStatus } from './answers.ts';
import { Card } from './card.ts';
import { formToQuestions, readChanges, renderQuestions } from './pipe-fields.ts';

/** A live pipe's credentials and settings, and the steps of its sign-in. It says `connected` when a sync is due. */
export class PipeSetUp extends Card {
  static override properties: PropertyDeclarations = { pipe: {}, needsPerson: {} };
  declare pipe: PipeStatus;
  declare needsPerson: boolean;

  readonly #form = new LiveValue(this, () => this.host.request<PipeForm>(`${this.#path}/form`));
  readonly #task = new Task(this);
  /** The person has gone back from the sign-in's question to its first step. */
  #isStartingOver = false;

  get #path(): string {
    return `/api/pipes/${this.pipe.name}`;
  }

  protected override willUpdate(changed: Map<PropertyKey, unknown>): void {
    if (changed.has('pipe') && !this.#task.busy) void this.#form.refresh();
  }

  async #submit(element: HTMLFormElement, form: PipeForm): Promise<string | undefined> {
    const { needsPerson } = this;
    const { credentials, settings } = readChanges(formToQuestions(form), element);
    const hasCredentials = Object.keys(credentials).length > 0;
    const body = { credentials: form.signIn ? {} : credentials, settings };
    const hasChanges = Object.keys({ ...body.credentials, ...settings }).length > 0;
    if (!hasCredentials && !hasChanges && !needsPerson) return 'Nothing has changed.';
    try {
      // Before the sign-in, which may depend on a setting.
      if (hasChanges) await this.host.request(`${this.#path}/form`, { method: 'PATCH', body });
      if (form.signIn && hasCredentials) {
        this.#isStartingOver = false;
        await this.host.request(`${this.#path}/sign-in`, { method: 'POST', body: { answers: credentials } });
      }
    } finally {
      // A failed attempt also ends the question that was open.
      await this.#form.refresh();
      await this.updateComplete;
    }
    // Back to what is stored, which takes the credentials off the page.
    element.reset();
    return this.#goOn(hasCredentials, needsPerson);
  }

  async #goOn(hasCredentials: boolean, neededPerson: boolean): Promise<string | undefined> {
    const { signIn } = this.#form.value ?? {};
    if (signIn?.question && hasCredentials) {
      await this.moveFocusTo('input, select');
      return 'The sign-in needs one more answer.';
    }
    if (signIn && !signIn.isSignedIn) return 'Not signed in yet: fill in the sign-in above.';
    if (!hasCredentials && !neededPerson) return 'Saved. The next sync uses it.';
    this.dispatchEvent(new Event('connected'));
    return undefined;
  }

  async #startOver(): Promise<void> {
    this.#isStartingOver = true;
    this.#task.clear();
    await this.moveFocusTo('input, select');
  }

  async #signOut(): Promise<void> {
    if (this.#task.busy) return;
    const agreed = await confirm(this, {
      question: `Sign out of ${this.pipe.title}?`,
      consequence: 'Its credentials are deleted from this device, and it stops syncing. Your data stays.',
      action: 'Sign out',
    });
    if (!agreed) return;
    await this.#task.run('Signing out…', async () => {
      await this.host.request(`${this.#path}/credentials`, { method: 'DELETE' });
      await this.#form.refresh();
      await this.moveFocusTo('input, select');
      this.announceChange();
      return 'Signed out.';
    });
  }

  protected override render(): TemplateResult {
    const { value, problem } = this.#form;
    if (!value && !problem) return html`<p class="muted" role="status">Loading its form…</p>`;
    // Signing out is the cure for a damaged form, so it must not depend on one.
    const signOut = html`<button type="button" class="quiet risky" @click=${this.#signOut}>Sign out</button>`;
    if (!value)
      return html`<div class="row">${renderProblem(problem)} ${signOut} ${this.#task.render()}</div>`;

    const question = this.#isStartingOver ? null : value.signIn?.question;
    const form = value.signIn ? { ...value, signIn: { ...value.signIn, question: question ?? null } } : value;
    const questions = formToQuestions(form);
    const action = question ? 'Continue' : this.needsPerson ? 'Connect' : 'Save';
    const submit = onSubmit((_, element) =>
      this.#task.run(action === 'Save' ? 'Saving…' : 'Connecting…', () => this.#submit(element, form)),
    );
    return html`<form class="stack" @submit=${submit}>
      ${form.signIn?.isSignedIn && action === 'Save' ? html`<p class="muted">You are signed in. Leave the sign-in empty to stay so.</p>` : nothing}
      ${renderQuestions(questions)}
      <div class="row">
        <button
          class="primary"
          ?hidden=${action === 'Save' && questions.length === 0}
          aria-disabled=${this.#task.busy}
        >
          ${action}
        </button>
        ${question ? html`<button type="button" class="quiet" @click=${this.#startOver}>Start over</button>` : nothing}
        ${form.credentials.some(({ isSet }) => isSet) ? signOut : nothing} ${this.#task.render()}
      </div>
    </form>`;
  }
}
