import { countOf, linkToDay, moodNames, onSubmit, Section, Task } from '@shenas/sdk/browser';
import { css, html, nothing, type CSSResultGroup, type PropertyDeclarations, type TemplateResult } from 'lit';

export class CheckIn extends Section {
  static override properties: PropertyDeclarations = { today: {}, entries: {} };
  static override styles: CSSResultGroup = [
    Section.styles,
    css`
      fieldset {
        display: grid;
        grid-template-columns: repeat(5, minmax(0, 1fr));
        gap: 0.375rem;
        min-width: 0;
        margin: 0;
        padding: 0;
        border: 0;
      }
      fieldset label {
        position: relative;
        padding: 0.625rem 0;
        border: 1px solid var(--color-control-border);
        border-radius: var(--radius-control);
        text-align: center;
        cursor: pointer;
      }
      fieldset input {
        position: absolute;
        inset: 0;
        height: 100%;
        margin: 0;
        opacity: 0;
        cursor: inherit;
      }
      fieldset label:hover {
        background: var(--color-sunken);
      }
      fieldset label:has(:checked) {
        border-color: transparent;
        background: var(--color-accent);
        color: var(--color-on-accent);
      }
      fieldset label:has(:focus-visible) {
        outline: 2px solid var(--color-accent);
        outline-offset: 2px;
      }
      textarea {
        padding-block: 0.5rem;
        resize: vertical;
      }
    `,
  ];

  declare today: string;
  /** How many the journal has for today. */
  declare entries: number;
  readonly #saving = new Task(this);

  readonly #save = onSubmit((field, form) =>
    this.#saving.run('Saving…', async () => {
      const { host, today: date } = this;
      const mood = Number(field('mood')) || null;
      const text = field('text').trim() || null;
      if (mood === null && text === null) throw new Error('Choose a mood or write a line first.');
      // The mood first: after a failure, saving again repeats it harmlessly.
      if (mood !== null)
        await host.request(`/api/daily/${date}/mood`, { method: 'PUT', body: { value: mood } });
      await host.request('/api/journal', { method: 'POST', body: { date, mood, text } });
      form.reset();
      return 'Saved.';
    }),
  );

  #submitOnEnter(event: KeyboardEvent): void {
    if (event.key === 'Enter' && (event.ctrlKey || event.metaKey))
      (event.currentTarget as HTMLFormElement).requestSubmit();
  }

  protected override render(): TemplateResult {
    return html`<section class="card" aria-label="Check in">
      <form class="stack" @submit=${this.#save} @keydown=${this.#submitOnEnter}>
        <div class="row spread">
          <h2>How is today?</h2>
          ${this.entries > 0 ? html`<a class="muted" href=${linkToDay(this.today)}>${countOf(this.entries, 'note')} today</a>` : nothing}
        </div>
        <fieldset aria-label="Mood">
          ${moodNames.map((name, index) => html`<label><input type="radio" name="mood" value=${index + 1} />${name}</label>`)}
        </fieldset>
        <textarea
          name="text"
          rows="2"
          aria-label="Note"
          placeholder="A line for your journal, if you like"
        ></textarea>
        <div class="row">
          <button class="primary" aria-disabled=${this.#saving.busy}>Save</button>
          ${this.#saving.render()}
        </div>
      </form>
    </section>`;
  }
}
