import {
  countOf,
  formatDate,
  formatMoney,
  linkHere,
  linkToDay,
  linkToQuery,
  periodWithin,
  renderChoices,
  renderEmpty,
  renderSearch,
  type Host,
  type Span,
} from '@shenas/sdk/browser';
import { renderTrend } from '@shenas/sdk/charts';
import { html, nothing, type TemplateResult } from 'lit';
import { renderBreakdown } from './breakdown.ts';
import { nameKey, none, rowsSql, type Selection } from './selection.ts';
import type { Group, Spending } from './spending.ts';

const nameMonth = (day: string): string => formatDate(day, { month: 'long', year: 'numeric' });
const linkToMonth = (day: string): string => linkHere({ month: day.slice(0, 7), page: null });
const formatIn = (currency: string) => (amount: string) =>
  formatMoney(amount, currency === none ? null : currency);

export function renderOverview(host: Host, spending: Spending, asked: Selection): TemplateResult {
  const { currency, currencies, total, undated } = spending;
  const selection = { ...asked, currency };
  const format = formatIn(currency);
  const undatedRows = linkToQuery('SELECT * FROM metrics.transactions WHERE date IS NULL');
  return html`
    <div class="row">${renderSearch('Search payees, notes and accounts')} ${renderFilters(selection)}</div>
    ${currencies.length > 1 ? renderCurrencies(spending) : nothing}
    ${
      total.count === 0
        ? renderNone(spending)
        : html`
            <div class="cards">${renderTotal(spending, selection)} ${renderMonths(spending)}</div>
            <div class="cards" ?hidden=${spending.category.length + spending.payee.length === 0}>
              ${renderBreakdown('category', spending.category, { selection, format })}
              ${renderBreakdown('payee', spending.payee, { selection, format })}
            </div>
            <shenas-money-list .host=${host} .spending=${spending}></shenas-money-list>
          `
    }
    <p class="muted" ?hidden=${undated === 0}>
      Left out for want of a date: <a href=${undatedRows}>${countOf(undated, 'transaction')}</a>.
    </p>
  `;
}

function renderFilters({ month, category, payee }: Selection): TemplateResult[] {
  const labels = {
    month: month && nameMonth(month),
    category: category && nameKey('category', category),
    payee: payee && nameKey('payee', payee),
  };
  return Object.entries(labels)
    .filter(([, label]) => label)
    .map(
      ([name, label]) =>
        html`<a class="button filter" href=${linkHere({ [name]: null, page: null })}>
          <span class="visually-hidden">Remove the filter</span> <bdi>${label}</bdi>
          <span aria-hidden="true">×</span>
        </a>`,
    );
}

function renderCurrencies({ currencies, currency }: Spending): TemplateResult {
  return renderChoices(
    'Currencies',
    currencies.map(({ key, spent }) => ({
      title: nameKey('currency', key),
      facts: [spent ? `${formatIn(key)(spent)} spent` : 'none recorded'],
      href: linkHere({ currency: key, page: null }),
      isChosen: key === currency,
    })),
  );
}

function renderNone({ last }: Spending): TemplateResult {
  return last
    ? renderEmpty(
        'No such transactions in this range',
        html`The latest is from <a href=${linkToMonth(last)}>${nameMonth(last)}</a>.`,
      )
    : renderEmpty('No such transactions', 'Try fewer words, or remove a filter.');
}

function renderTotal({ total, periods, currency }: Spending, selection: Selection): TemplateResult {
  const { span } = selection;
  const format = formatIn(currency);
  const linkOf = (start: string): string => {
    if (span.period === 'day') return linkToDay(start);
    const within = { ...span, ...periodWithin(start, span) };
    return linkToQuery(rowsSql({ ...selection, span: within }, 'amount < 0'));
  };
  const received = linkToQuery(rowsSql(selection, 'amount > 0'));
  return html`<section class="card stack" aria-label="Spent">
    <div>
      <h2>Spent</h2>
      <p class="row baseline">
        <a class="figure" href=${linkToQuery(rowsSql(selection, 'amount < 0'))}
          >${format(total.spent ?? '0')}</a
        >
        <span class="muted">transfers included</span>
      </p>
      <p class="muted">
        ${total.received ? html`<a class="plain" href=${received}>${format(total.received)}</a> came in` : nothing}
      </p>
    </div>
    ${renderBars('Spent', periods, { span, currency, linkOf })}
  </section>`;
}

function renderMonths({ months, year, currency }: Spending): TemplateResult | typeof nothing {
  const [latest] = months.filter(({ spent }) => spent).toSorted((a, b) => b.key.localeCompare(a.key));
  if (!latest?.spent) return nothing;
  return html`<section class="card stack" aria-label="Month by month">
    <div>
      <h2>Month by month</h2>
      <p class="row baseline">
        <a class="figure" href=${linkToMonth(latest.key)}>${formatIn(currency)(latest.spent)}</a>
        <span class="muted">recorded in ${nameMonth(latest.key)}</span>
      </p>
      <p class="muted">Pick a month to see where it went.</p>
    </div>
    ${renderBars('Spent in the month', months, { span: year, currency, linkOf: linkToMonth })}
  </section>`;
}

function renderBars(
  label: string,
  groups: Group[],
  { span, currency, linkOf }: { span: Span; currency: string; linkOf: (start: string) => string },
): TemplateResult {
  const valueByStart = new Map(groups.flatMap(({ key, spent }) => (spent ? [[key, spent] as const] : [])));
  const format = formatIn(currency);
  return renderTrend({ label, span, valueByStart, shape: 'bar', color: '--color-chart-4', format, linkOf });
}
