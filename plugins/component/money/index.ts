import { DataPage, linkHere, linkTo, loadPage, renderEmpty, type PageContext } from '@shenas/sdk/browser';
import { html, type CSSResultGroup, type TemplateResult } from 'lit';
import type { Recurring } from './find-recurring.ts';
import { TransactionList } from './list.ts';
import { renderOverview } from './overview.ts';
import { loadRecurring, renderRecurring } from './recurring.ts';
import { loadRules, Rules, type RuleBook } from './rules.ts';
import { readSelection, type Selection } from './selection.ts';
import { loadSpending, monthsEnding, type Spending } from './spending.ts';
import { moneyStyles } from './styles.ts';

type Money =
  | { view: 'spending'; spending: Spending; selection: Selection }
  | { view: 'recurring'; found: Recurring[] }
  | { view: 'rules'; book: RuleBook };

const titleByView = { spending: 'Spending', recurring: 'Recurring', rules: 'Rules' };

const isEmpty = (money: Money): boolean =>
  money.view === 'spending' && money.spending.currencies.length === 0;

class MoneyPage extends DataPage<Money> {
  static override styles: CSSResultGroup = [DataPage.styles, moneyStyles];

  protected override showsRange({ params, span }: PageContext): boolean {
    return !['recurring', 'rules'].includes(params.get('view') ?? '') && !readSelection(params, span).month;
  }

  protected override async load({ params, span, today }: PageContext): Promise<Money> {
    const view = params.get('view');
    if (view === 'recurring') return { view, found: await loadRecurring(this.host, today) };
    if (view === 'rules') return { view, book: await loadRules(this.host) };
    const selection = readSelection(params, span);
    // The months stay where they are while one of them is picked.
    const shared = monthsEnding(span.to);
    const { month } = selection;
    const year = month && (month < shared.from || month > shared.to) ? monthsEnding(month) : shared;
    const load = (page: number): Promise<Spending> => loadSpending(this.host, selection, { year, page });
    return {
      view: 'spending',
      spending: await loadPage(params, load, ({ total }) => total.count),
      selection,
    };
  }

  protected override renderLead(money: Money): TemplateResult {
    const tabs = Object.entries(titleByView).map(
      ([view, title]) =>
        html`<a
          href=${linkHere({ view: view === 'spending' ? null : view })}
          aria-current=${view === money.view}
          >${title}</a
        >`,
    );
    return html`<nav class="tabs" aria-label="Money" ?hidden=${isEmpty(money)}>${tabs}</nav>`;
  }

  protected override renderData(money: Money): TemplateResult {
    if (isEmpty(money)) {
      return renderEmpty(
        'No transactions yet',
        'Import a statement from your bank as CSV, OFX, QIF or CAMT, or connect Lunch Money.',
        { label: 'Add a source', href: linkTo('sources') },
      );
    }
    if (money.view === 'spending') return renderOverview(this.host, money.spending, money.selection);
    if (money.view === 'recurring') return renderRecurring(money.found);
    return html`<shenas-money-rules .host=${this.host} .book=${money.book}></shenas-money-rules>`;
  }
}

customElements.define('shenas-money-list', TransactionList);
customElements.define('shenas-money-rules', Rules);
customElements.define('shenas-money', MoneyPage);
