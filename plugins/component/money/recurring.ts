import {
  formatDate,
  formatMoney,
  linkTo,
  linkToQuery,
  renderEmpty,
  textToSql,
  type Host,
} from '@shenas/sdk/browser';
import { html, nothing, type TemplateResult } from 'lit';
import { findRecurring, monthlyCost, type Charge, type Recurring } from './find-recurring.ts';

/** Enough for three yearly charges. */
const daysSearched = 3 * 366;

export async function loadRecurring(host: Pick<Host, 'query'>, today: string): Promise<Recurring[]> {
  const charges = await host.query<Charge & { latest: string }>(
    `FROM (
       SELECT id, date, payee, currency, -amount AS spent, max(date) OVER () AS latest
       FROM metrics.transactions WHERE date <= DATE '${today}'
     ) WHERE spent > 0 AND payee <> '' AND date > latest - ${daysSearched} ORDER BY date, id`,
  );
  return findRecurring(charges, charges[0]?.latest ?? today);
}

export function renderRecurring(found: Recurring[]): TemplateResult {
  if (found.length === 0) {
    return renderEmpty(
      'No recurring charges found',
      'A monthly charge shows after three payments to one payee, so it takes three months of statements.',
    );
  }
  const overdue = found.filter(({ isOverdue }) => isOverdue);
  const current = found.filter(({ isOverdue }) => !isOverdue);
  return html`
    ${[...Map.groupBy(current, ({ last }) => last.currency)].map(([currency, own]) => renderCurrency(currency, own))}
    <section class="card stack" aria-label="Not seen lately" ?hidden=${overdue.length === 0}>
      <div>
        <h2>Not seen lately</h2>
        <p class="muted">They have ended, or their account's latest statement is not here.</p>
      </div>
      <ul class="list">
        ${overdue.toSorted((a, b) => b.last.date.localeCompare(a.last.date)).map(renderCharge)}
      </ul>
    </section>
  `;
}

function renderCurrency(currency: string | null, found: Recurring[]): TemplateResult {
  const monthly = found.reduce((sum, one) => sum + monthlyCost(one), 0);
  const title = `Recurring in ${currency ?? 'no named currency'}`;
  return html`<section class="card stack" aria-label=${title}>
    <div>
      <h2>${title}</h2>
      <p class="row baseline">
        <span class="figure">${formatMoney(monthly.toFixed(2), currency)}</span>
        <span class="muted">in an average month, at the latest prices</span>
      </p>
    </div>
    <ul class="list">
      ${found.map(renderCharge)}
    </ul>
  </section>`;
}

function renderCharge({ rhythm, charges, last, before, varies, due, isOverdue }: Recurring): TemplateResult {
  const ids = charges.map(({ id }) => textToSql(id)).join(', ');
  const rows = linkToQuery(`SELECT * FROM metrics.transactions\nWHERE id IN (${ids})\nORDER BY date`);
  const day = linkTo('day', { date: last.date, focus: `transaction:${last.id}` });
  const note = before ? `was ${formatMoney(before, last.currency)}` : varies ? 'varies' : '';
  return html`<li class="line">
    <div>
      <bdi>${last.payee}</bdi>
      <p class="muted">
        Every ${rhythm.name} · last <a class="plain" href=${day}>${formatDate(last.date)}</a>
        ${isOverdue ? nothing : `· next about ${formatDate(due)}`}
      </p>
    </div>
    <div class="number">
      <a class="plain" href=${rows}>${formatMoney(last.spent, last.currency)}</a>
      <p class="muted">${note}</p>
    </div>
  </li>`;
}
