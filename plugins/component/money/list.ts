import {
  countOf,
  formatDate,
  formatMoney,
  linkTo,
  onSubmit,
  pageStyles,
  renderPager,
  Section,
  Task,
} from '@shenas/sdk/browser';
import { html, nothing, type CSSResultGroup, type PropertyDeclarations, type TemplateResult } from 'lit';
import { repeat } from 'lit/directives/repeat.js';
import { renderCategoryField } from './category-field.ts';
import type { Spending, Transaction } from './spending.ts';
import { moneyStyles } from './styles.ts';

const keyOf = ({ source, id }: Transaction): string => new URLSearchParams({ id, source }).toString();

/** A page of transactions, each with a way to change its category. */
export class TransactionList extends Section {
  static override properties: PropertyDeclarations = { spending: {} };
  static override styles: CSSResultGroup = [Section.styles, pageStyles, moneyStyles];

  declare spending: Spending;
  #editing: string | undefined;
  readonly #task = new Task(this);

  async #toggle(row: Transaction): Promise<void> {
    const key = keyOf(row);
    this.#editing = this.#editing === key ? undefined : key;
    this.#task.clear();
    await this.moveFocusTo(this.#editing ? '[name="category"]' : `[data-key="${key}"]`);
  }

  #change(row: Transaction, work: () => Promise<string>): Promise<void> {
    return this.#task.run('Saving…', async () => {
      const outcome = await work();
      if (this.#editing === keyOf(row)) await this.#toggle(row);
      return outcome;
    });
  }

  #revert(row: Transaction): Promise<unknown> {
    return this.host.request(`/api/corrections/transaction?${keyOf(row)}&field=category`, {
      method: 'DELETE',
    });
  }

  async #save(row: Transaction, category: string, isRule: boolean): Promise<string> {
    if (!isRule) {
      const body = { category: category || null };
      await this.host.request(`/api/corrections/transaction?${keyOf(row)}`, { method: 'PATCH', body });
      return 'Saved.';
    }
    if (!category) throw new Error('A rule needs a category. Type one first.');
    await this.host.request('/api/category-rules', { method: 'POST', body: { text: row.payee, category } });
    // A correction comes before any rule, and would hide this one.
    if (row.category_from === 'correction') await this.#revert(row);
    return 'Saved as a rule, which also holds for later imports.';
  }

  protected override render(): TemplateResult {
    const { transactions, total, page } = this.spending;
    const isEditing = transactions.some((row) => keyOf(row) === this.#editing);
    return html`<section class="card stack" aria-label="Transactions">
      <div class="row spread">
        <div class="row">
          <h2>${countOf(total.count, 'transaction')}</h2>
          ${this.#task.render(!isEditing)}
        </div>
        ${renderPager('transactions', { page, count: total.count })}
      </div>
      <ul class="list">
        ${repeat(transactions, keyOf, (row) => this.#renderRow(row))}
      </ul>
    </section>`;
  }

  #renderRow(row: Transaction): TemplateResult {
    const { id, source, date, amount, currency, payee, notes, category, category_from } = row;
    const isOpen = this.#editing === keyOf(row);
    const mark = category_from === 'rule' ? 'by rule' : category_from === 'correction' ? 'corrected' : '';
    return html`<li class="transaction">
      <div>
        <bdi>${payee ?? notes ?? 'No payee'}</bdi>
        <p class="muted">${formatDate(date)}${payee && notes ? html` · <bdi>${notes}</bdi>` : nothing}</p>
      </div>
      <p class="category">
        <button
          class="quiet"
          data-key=${keyOf(row)}
          aria-expanded=${isOpen}
          @click=${() => this.#toggle(row)}
        >
          ${category ? html`<span class="visually-hidden">Change the category</span> <bdi>${category}</bdi>` : 'Add a category'}
        </button>
        ${mark ? html`<span class="tag">${mark}</span>` : nothing}
      </p>
      <a class="plain number" href=${linkTo('day', { date, focus: `transaction:${id}`, source })}>
        ${amount === null ? 'No amount' : formatMoney(amount, currency)}
      </a>
      ${isOpen ? this.#renderForm(row) : nothing}
    </li>`;
  }

  #renderForm(row: Transaction): TemplateResult {
    const save = onSubmit((field) =>
      this.#change(row, () => this.#save(row, field('category').trim(), field('rule') !== '')),
    );
    const undo = (): Promise<void> =>
      this.#change(row, () => this.#revert(row).then(() => 'The correction is taken back.'));
    const leave = ({ key }: KeyboardEvent): unknown => key === 'Escape' && this.#toggle(row);
    return html`<form class="inset stack" aria-label="Change the category" @submit=${save} @keydown=${leave}>
      ${renderCategoryField(this.spending.categories, { value: row.category })}
      <label class="check" ?hidden=${!row.payee?.trim()}>
        <input type="checkbox" name="rule" />
        <span>Make it a rule for every payee that holds “<bdi>${row.payee}</bdi>”</span>
      </label>
      <div class="row">
        <button class="primary" aria-disabled=${this.#task.busy}>Save</button>
        <button type="button" @click=${() => this.#toggle(row)}>Cancel</button>
        <button type="button" class="quiet" ?hidden=${row.category_from !== 'correction'} @click=${undo}>
          Undo the correction
        </button>
        ${this.#task.render()}
      </div>
    </form>`;
  }
}
