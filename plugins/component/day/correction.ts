import { confirm, goTo, linkHere, onSubmit, Section, Task } from '@shenas/sdk/browser';
import { css, html, nothing, type CSSResultGroup, type PropertyDeclarations, type TemplateResult } from 'lit';
import { readChanges, type Field } from './fields.ts';
import type { Copy, Item } from './item.ts';

export class Correction extends Section {
  static override properties: PropertyDeclarations = { item: {}, copies: {} };
  static override styles: CSSResultGroup = [
    Section.styles,
    css`
      .fields {
        display: grid;
        grid-template-columns: repeat(auto-fill, minmax(min(12.5rem, 100%), 1fr));
        gap: 0.625rem 0.75rem;
      }
      .row {
        gap: 0.5rem 1.25rem;
      }
    `,
  ];

  declare item: Item;
  declare copies: Copy[];
  readonly #task = new Task(this);

  /** A number that no source has is the person's own entry, and has nothing to go back to. */
  get #isOwnNumber(): boolean {
    return this.item.kind.name === 'daily' && this.copies.every(({ source }) => source === 'manual');
  }

  get #path(): string {
    const { kind, id, source } = this.item;
    // With a source, a daily number would be hidden for that source alone.
    return `/api/corrections/${kind.name}?${new URLSearchParams(kind.name === 'daily' ? { id } : { id, source })}`;
  }

  readonly #save = onSubmit((typed, form) =>
    this.#task.run('Saving…', async () => {
      const { host, item } = this;
      const body = readChanges(item.fields, typed);
      if (Object.keys(body).length === 0) throw new Error('Nothing has changed. Type over a value first.');
      if (this.#isOwnNumber) await host.request(`/api/daily/${item.id}`, { method: 'PUT', body });
      else await host.request(this.#path, { method: 'PATCH', body });
      form.reset();
      if (typeof body['date'] === 'string') goTo(linkHere({ date: body['date'] }));
      return 'Saved.';
    }),
  );

  /** The button that was pressed is about to go, so the focus waits on the form. */
  #act(done: string, path: string, request: { method: 'PATCH' | 'DELETE'; body?: object }): Promise<void> {
    return this.#task.run('Saving…', async () => {
      await this.host.request(path, request);
      await this.moveFocusTo('form');
      return done;
    });
  }

  readonly #hide = (): Promise<void> =>
    this.#act('Hidden. It is left out of every total.', this.#path, {
      method: 'PATCH',
      body: { hidden: true },
    });

  readonly #undo = (): Promise<void> =>
    this.#act('Back to what the source says.', this.#path, { method: 'DELETE' });

  readonly #delete = async (): Promise<void> => {
    const { title, id } = this.item;
    const asked = {
      question: `Delete ${title} for this day?`,
      consequence: 'No source has it.',
      action: 'Delete',
    };
    if (await confirm(this, asked)) await this.#act('Deleted.', `/api/daily/${id}`, { method: 'DELETE' });
  };

  protected override render(): TemplateResult {
    const { kind, source, fields, isCorrected, isHidden } = this.item;
    const busy = this.#task.busy;
    const button = (label: string, act: () => unknown): TemplateResult =>
      html`<button type="button" class="quiet" aria-disabled=${busy} @click=${act}>${label}</button>`;
    const isTyped = kind.name === 'daily' && source === 'manual';
    return html`<form class="stack" aria-label="Correction" tabindex="-1" @submit=${this.#save}>
      ${isHidden ? nothing : html`<div class="fields">${fields.map(renderField)}</div>`}
      <div class="row">
        ${isHidden ? nothing : html`<button class="primary" aria-disabled=${busy}>Save</button>`}
        ${isCorrected && !this.#isOwnNumber ? button('Undo the correction', this.#undo) : nothing}
        ${isHidden || isTyped ? nothing : button('Hide', this.#hide)}
        ${this.#isOwnNumber ? button('Delete', this.#delete) : nothing} ${this.#task.render()}
      </div>
    </form>`;
  }
}

/** The value is an attribute, so that a live update leaves alone what the person is typing. */
function renderField({ name, label, type, value, isRequired }: Field): TemplateResult {
  return html`<label>
    ${label}
    <input
      name=${name}
      type=${type}
      step=${type === 'number' ? 'any' : nothing}
      value=${value}
      ?required=${isRequired}
      autocomplete="off"
    />
  </label>`;
}
