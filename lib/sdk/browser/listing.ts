/** A long list of rows: its pages, its search and its filters, all kept in the address. */
import { html, type TemplateResult } from 'lit';
import { ref } from 'lit/directives/ref.js';
import { currentAddress, goTo, linkHere } from './address.ts';

const pageSize = 20;

export interface Choice {
  title: string;
  /** The empty ones are left out. */
  facts: string[];
  href: string;
  isChosen: boolean;
}

/** Pages count from 1. */
export function pageToSql(page: number): string {
  return `LIMIT ${pageSize} OFFSET ${(page - 1) * pageSize}`;
}

/** Loads the page that the address names, or the last one when a shorter range has fewer. */
export async function loadPage<Data>(
  params: URLSearchParams,
  load: (page: number) => Promise<Data>,
  countRows: (data: Data) => number,
): Promise<Data> {
  const page = /^[1-9]\d{0,5}$/.test(params.get('page') ?? '') ? Number(params.get('page')) : 1;
  const data = await load(page);
  const lastPage = Math.max(Math.ceil(countRows(data) / pageSize), 1);
  return page <= lastPage ? data : load(lastPage);
}

/** For rows that are listed newest first. */
export function renderPager(rows: string, { page, count }: { page: number; count: number }): TemplateResult {
  const end = page * pageSize;
  const step = (label: string, sign: string, to: number, isPossible: boolean): TemplateResult =>
    html`<button
      aria-label="${label} ${rows}"
      aria-disabled=${!isPossible}
      @click=${() => isPossible && goTo(linkHere({ page: to > 1 ? String(to) : null }))}
    >
      ${sign}
    </button>`;
  return html`<div class="row stepper" ?hidden=${count <= pageSize}>
    <span class="muted" aria-live="polite">${end - pageSize + 1}–${Math.min(end, count)}</span>
    ${step('Newer', '‹', page - 1, page > 1)} ${step('Older', '›', page + 1, end < count)}
  </div>`;
}

export function renderChoices(label: string, choices: Choice[]): TemplateResult {
  return html`<ul class="choices" aria-label=${label}>
    ${choices.map(
      ({ title, facts, href, isChosen }) =>
        html`<li>
          <a class="plain" href=${href} aria-current=${isChosen}>
            <strong><bdi>${title}</bdi></strong>
            <span class="muted">${facts.filter(Boolean).join(' · ')}</span>
          </a>
        </li>`,
    )}
  </ul>`;
}

/** A field for the parameter `q`. */
export function renderSearch(label: string): TemplateResult {
  const search = ({ target }: Event): void =>
    goTo(linkHere({ q: (target as HTMLInputElement).value, page: null }), { replace: true });
  // Set only when it differs, which would otherwise end the composing of a character.
  const follow = (input?: Element): void => {
    const text = currentAddress().params.get('q') ?? '';
    if (input instanceof HTMLInputElement && input.value !== text) input.value = text;
  };
  return html`<input
    type="search"
    aria-label=${label}
    placeholder=${label}
    @input=${search}
    ${ref(follow)}
  />`;
}
