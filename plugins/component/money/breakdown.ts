import { linkHere, linkToQuery, whenOpen } from '@shenas/sdk/browser';
import { html, nothing, type TemplateResult } from 'lit';
import { nameKey, rowsSql, type Facet, type Selection } from './selection.ts';
import { mostGroups, type Group } from './spending.ts';

const shownAtFirst = 8;

/** Where the money went. A line narrows the page to itself, and lets go when it is picked again. */
export function renderBreakdown(
  facet: Facet,
  groups: Group[],
  { selection, format }: { selection: Selection; format: (amount: string) => string },
): TemplateResult | typeof nothing {
  if (groups.length === 0) return nothing;
  const most = Number(groups[0]?.spent);
  const renderLine = ({ key, spent, count }: Group): TemplateResult => {
    const isChosen = selection[facet] === key;
    const href = linkHere({ [facet]: isChosen ? null : key, currency: selection.currency, page: null });
    return html`<li>
      <a class="plain" href=${href} aria-current=${isChosen}>
        <span><bdi>${nameKey(facet, key)}</bdi> <span class="muted">${count.toLocaleString()}×</span></span>
        <span class="number">${format(spent ?? '0')}</span>
        <span class="bar" .style=${`width: ${(100 * Number(spent)) / most}%`}></span>
      </a>
    </li>`;
  };
  const rest = groups.slice(shownAtFirst);
  const allRows = linkToQuery(rowsSql({ ...selection, [facet]: null }, 'amount < 0'));
  const renderRest = (): TemplateResult =>
    html`<ul class="breakdown">
        ${rest.map(renderLine)}
      </ul>
      <p class="muted" ?hidden=${groups.length < mostGroups}>
        These are the ${mostGroups} largest. <a href=${allRows}>See every row</a>.
      </p>`;
  return html`<section class="card stack" aria-label="By ${facet}">
    <h2>By ${facet}</h2>
    <ul class="breakdown">
      ${groups.slice(0, shownAtFirst).map(renderLine)}
    </ul>
    <details ?hidden=${rest.length === 0}>
      <summary>${rest.length} more<span class="visually-hidden"> by ${facet}</span></summary>
      ${whenOpen(renderRest)}
    </details>
  </section>`;
}
