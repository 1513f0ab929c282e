import {
  countOf,
  linkToQuery,
  onSubmit,
  pageStyles,
  Section,
  Task,
  textToSql,
  type Host,
} from '@shenas/sdk/browser';
import { html, type CSSResultGroup, type PropertyDeclarations, type TemplateResult } from 'lit';
import { repeat } from 'lit/directives/repeat.js';
import { renderCategoryField } from './category-field.ts';
import { moneyStyles } from './styles.ts';

interface Rule {
  text: string;
  category: string;
  /** Of the transactions whose payee holds the text. */
  count: number;
}

export interface RuleBook {
  rules: Rule[];
  /** The payees that most often lack a category. */
  wanting: Omit<Rule, 'category'>[];
  categories: string[];
}

export async function loadRules(host: Pick<Host, 'query'>): Promise<RuleBook> {
  const rows = await host.query<Rule & { part: string }>(
    `WITH payees AS MATERIALIZED (SELECT payee, category, count(*) AS uses FROM metrics.transactions GROUP BY ALL)
     FROM (
       SELECT 'rule' AS part, text, rule.category, coalesce(sum(uses), 0)::BIGINT AS count
       FROM canonical.category_rules AS rule LEFT JOIN payees ON contains(lower(payee), lower(text)) GROUP BY ALL
       UNION ALL BY NAME (
         SELECT 'wanting' AS part, payee AS text, uses AS count FROM payees
         WHERE category IS NULL AND trim(payee) <> '' ORDER BY uses DESC, payee LIMIT 12
       )
       UNION ALL BY NAME SELECT DISTINCT 'name' AS part, category FROM payees WHERE category <> ''
     ) ORDER BY lower(category), count DESC, text`,
  );
  const partOf = (name: string): Rule[] => rows.filter(({ part }) => part === name);
  return {
    rules: partOf('rule'),
    wanting: partOf('wanting'),
    categories: partOf('name').map(({ category }) => category),
  };
}

export class Rules extends Section {
  static override properties: PropertyDeclarations = { book: {} };
  static override styles: CSSResultGroup = [Section.styles, pageStyles, moneyStyles];

  declare book: RuleBook;
  readonly #task = new Task(this);

  readonly #add = onSubmit((field, form) =>
    this.#task.run('Saving…', async () => {
      const body = { text: field('text'), category: field('category') };
      await this.host.request('/api/category-rules', { method: 'POST', body });
      form.reset();
      return 'Saved.';
    }),
  );

  #remove({ text, category }: Rule): Promise<void> {
    return this.#task.run('Removing…', async () => {
      await this.host.request(`/api/category-rules?${new URLSearchParams({ text })}`, { method: 'DELETE' });
      await this.moveFocusTo('h2');
      return `Removed the rule that “${text}” is ${category}.`;
    });
  }

  async #begin(text: string): Promise<void> {
    const input = this.renderRoot.querySelector<HTMLInputElement>('[name="text"]');
    if (input) input.value = text;
    await this.moveFocusTo('[name="category"]');
  }

  protected override render(): TemplateResult {
    const { rules, wanting, categories } = this.book;
    return html`<div class="page">
      <section class="card stack" aria-label="Rules">
        <div>
          <h2 tabindex="-1">Rules for payees</h2>
          <p class="muted">
            A rule gives a category to every payee that holds its text, now and after later imports. Of two
            that fit, the longer counts. A category that you corrected stays.
          </p>
        </div>
        <form class="new-rule" @submit=${this.#add}>
          <label>Payee holds <input name="text" required autocomplete="off" /></label>
          ${renderCategoryField(categories, { isRequired: true })}
          <button class="primary" aria-disabled=${this.#task.busy}>Add the rule</button>
        </form>
        ${this.#task.render()}
        <ul class="list" ?hidden=${rules.length === 0}>
          ${repeat(
            rules,
            ({ text }) => text,
            (rule) => this.#renderRule(rule),
          )}
        </ul>
      </section>
      <section class="card stack" aria-label="Payees with no category" ?hidden=${wanting.length === 0}>
        <div>
          <h2>Payees with no category</h2>
          <p class="muted">The most frequent first. Pick one to begin its rule.</p>
        </div>
        <div class="row">
          ${wanting.map(
            ({ text, count }) =>
              html`<button class="payee" @click=${() => this.#begin(text)}>
                <bdi>${text}</bdi> <span class="muted">${count.toLocaleString()}×</span>
              </button>`,
          )}
        </div>
      </section>
    </div>`;
  }

  #renderRule(rule: Rule): TemplateResult {
    const { text, category, count } = rule;
    const rows = `SELECT * FROM metrics.transactions\nWHERE contains(lower(payee), lower(${textToSql(text)}))\nORDER BY date`;
    return html`<li class="line">
      <div>
        “<bdi>${text}</bdi>” is <strong><bdi>${category}</bdi></strong>
        <p class="muted">
          <a class="plain" href=${linkToQuery(rows)}>Fits ${countOf(count, 'transaction')}</a>
        </p>
      </div>
      <button class="quiet risky" aria-label="Remove the rule for ${text}" @click=${() => this.#remove(rule)}>
        Remove
      </button>
    </li>`;
  }
}
