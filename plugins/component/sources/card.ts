import {
  confirm,
  currentAddress,
  formatDate,
  linkToDay,
  pageStyles,
  renderSentence,
  Section,
} from '@shenas/sdk/browser';
import { css, html, nothing, type CSSResultGroup, type TemplateResult } from 'lit';
import type { PipeStatus } from './answers.ts';

export type Tone = 'good' | 'plain' | 'wary' | 'bad';

const cardStyles = css`
  /* Clear of a phone's header. */
  :host {
    scroll-margin-top: 4.5rem;
  }
  .item {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    align-content: start;
    gap: 0.25rem;
  }
  .item > input,
  .item > select {
    width: 100%;
  }
  .row.head {
    flex-wrap: nowrap;
    align-items: baseline;
    justify-content: space-between;
  }
  .head > button {
    flex: none;
  }
  .row.name {
    align-items: baseline;
    gap: 0 0.75rem;
  }
  .state {
    color: var(--color-muted);
    font-size: 0.8125rem;
    font-weight: 500;
    white-space: nowrap;
  }
  .state.good {
    color: var(--color-success);
  }
  .state.wary {
    padding: 0.0625rem 0.5rem;
    border-radius: 1rem;
    background: var(--color-notice);
    color: var(--color-on-notice);
  }
  .state.bad {
    color: var(--color-danger);
  }
  .fields {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(min(17rem, 100%), 1fr));
    gap: 0.875rem 1.5rem;
  }
  summary {
    width: fit-content;
  }
  details[open] > summary {
    margin-bottom: 0.5rem;
  }
  .list > li:last-child {
    padding-bottom: 0;
  }
`;

/** What the cards of this page share. */
export class Card extends Section {
  static override styles: CSSResultGroup = [Section.styles, pageStyles, cardStyles];

  async reveal(): Promise<void> {
    await this.moveFocusTo('h2');
    this.scrollIntoView({ block: 'start' });
  }

  protected confirmRemoval({ title, input }: PipeStatus): Promise<boolean> {
    const rest =
      input === 'live'
        ? 'Its credentials, settings and schedule are deleted from this device.'
        : 'Its imports cannot be undone until its pipe is added again.';
    return confirm(this, {
      question: `Remove ${title}?`,
      consequence: `Your data stays. ${rest}`,
      action: 'Remove',
    });
  }
}

/** The pipe that `#/sources?pipe=NAME` points at. */
export function addressedPipe(): string | null {
  const { page, params } = currentAddress();
  return page === 'sources' ? params.get('pipe') : null;
}

export function renderState([label, tone]: [string, Tone]): TemplateResult {
  return html`<span class="state ${tone}"><span class="dot"></span> ${label}</span>`;
}

export function renderAdvice(
  advice: string | null | undefined,
  look = 'warning',
): TemplateResult | typeof nothing {
  return advice ? html`<p class=${look}>${renderSentence(advice)}</p>` : nothing;
}

export function renderNotes(notes: string[]): unknown[] {
  return notes.map((note) => renderAdvice(note, 'muted'));
}

export function renderDay(date: string): TemplateResult {
  return html`<a href=${linkToDay(date)}>${formatDate(date)}</a>`;
}
