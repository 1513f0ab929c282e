import { confirm, formatNumber, moodNames, onSubmit, Section, Task } from '@shenas/sdk/browser';
import { css, html, nothing, type CSSResultGroup, type PropertyDeclarations, type TemplateResult } from 'lit';
import type { Entry } from './entries.ts';

/** Writes an entry, or changes one that was written here. It says `close`, with the outcome, when it is done. */
export class Editor extends Section {
  static override properties: PropertyDeclarations = { entry: {}, today: {} };
  static override styles: CSSResultGroup = [
    Section.styles,
    css`
      textarea {
        padding-block: 0.5rem;
        font-weight: 400;
        resize: vertical;
      }
      .fields {
        display: grid;
        grid-template-columns: repeat(auto-fit, minmax(min(11rem, 100%), 1fr));
        gap: 0.625rem 0.75rem;
      }
    `,
  ];

  /** Missing for a new one. */
  declare entry: Entry | undefined;
  declare today: string;
  readonly #task = new Task(this);

  protected override firstUpdated(): void {
    this.renderRoot.querySelector('textarea')?.focus();
  }

  #close(outcome: string): void {
    this.dispatchEvent(new CustomEvent('close', { detail: outcome }));
  }

  get #path(): string {
    return this.entry ? `/api/journal/${encodeURIComponent(this.entry.id)}` : '/api/journal';
  }

  readonly #save = onSubmit((field) =>
    this.#task.run('Saving…', async () => {
      const { host, entry } = this;
      const [date, text] = [field('date'), field('text').trim() || null];
      const mood = field('mood') === '' ? null : Number(field('mood'));
      if (mood === null && text === null) throw new Error('Choose a mood or write a line first.');
      // A tag from elsewhere may hold a comma, so tags are split only when they were typed over.
      const typedTags = field('tags')
        .split(',')
        .map((tag) => tag.trim())
        .filter(Boolean);
      const tags = field('tags') === entry?.tags?.join(', ') ? entry.tags : [...new Set(typedTags)];
      const body = { date, text, mood, tags };
      // An edit first, so that the day's mood stays if it fails. A new entry last, so that saving again adds only one.
      if (entry) await host.request(this.#path, { method: 'PATCH', body });
      if (mood !== null && (mood !== entry?.mood || date !== entry.date))
        await host.request(`/api/daily/${date}/mood`, { method: 'PUT', body: { value: mood } });
      if (!entry) await host.request(this.#path, { method: 'POST', body });
      // A corrected mood would stand in front of the one just saved.
      if (entry?.corrected) {
        const row = new URLSearchParams({ id: entry.id, source: entry.source });
        await host.request(`/api/corrections/journal?${row}`, { method: 'DELETE' });
      }
      this.#close('Saved.');
    }),
  );

  readonly #delete = async (): Promise<void> => {
    const asked = {
      question: 'Delete this entry?',
      consequence:
        "It goes from all your devices. The day's mood stays, and can be deleted on the day's page.",
      action: 'Delete',
    };
    if (!(await confirm(this, asked))) return;
    await this.#task.run('Deleting…', async () => {
      await this.host.request(this.#path, { method: 'DELETE' });
      this.#close('Deleted.');
    });
  };

  protected override render(): TemplateResult {
    const { date = this.today, text, mood = null, tags } = this.entry ?? {};
    const moods = new Set([1, 2, 3, 4, 5, ...(mood === null ? [] : [mood])]);
    return html`<form
      class="inset stack"
      aria-label=${this.entry ? 'Edit the entry' : 'New entry'}
      @submit=${this.#save}
    >
      <textarea name="text" aria-label="Text" rows="6" dir="auto" .defaultValue=${text ?? ''}></textarea>
      <div class="fields">
        <label>Date <input name="date" type="date" required value=${date ?? ''} /></label>
        <label>
          Mood of the day
          <select name="mood">
            <option value="">None</option>
            ${[...moods].map(
              (level) =>
                html`<option value=${level} ?selected=${level === mood}>
                  ${formatNumber(level)} ${moodNames[level - 1]}
                </option>`,
            )}
          </select>
        </label>
        <label
          >Tags, with commas between <input name="tags" autocomplete="off" value=${tags?.join(', ') ?? ''}
        /></label>
      </div>
      <div class="row">
        <button class="primary" aria-disabled=${this.#task.busy}>Save</button>
        <button type="button" @click=${() => this.#close('')}>Cancel</button>
        ${this.entry ? html`<button type="button" class="quiet risky" @click=${this.#delete}>Delete</button>` : nothing}
        ${this.#task.render()}
      </div>
    </form>`;
  }
}
