import {
  formatDate,
  formatNumber,
  linkHere,
  linkTo,
  linkToDay,
  linkToQuery,
  pageStyles,
  renderChoices,
  renderPager,
  Section,
  textToSql,
} from '@shenas/sdk/browser';
import { css, html, nothing, type CSSResultGroup, type PropertyDeclarations, type TemplateResult } from 'lit';
import { repeat } from 'lit/directives/repeat.js';
import type { Entries, Entry, Selection } from './entries.ts';
import { textToExcerpt } from './excerpt.ts';

export class EntryList extends Section {
  static override properties: PropertyDeclarations = { found: {}, selection: {} };
  static override styles: CSSResultGroup = [
    Section.styles,
    pageStyles,
    css`
      .list > li {
        display: grid;
        grid-template-columns: minmax(0, 1fr);
        gap: 0.25rem;
      }
      .writing {
        max-width: 44rem;
        white-space: pre-wrap;
      }
      mark {
        border-radius: 0.125rem;
        background: var(--color-notice);
        color: var(--color-on-notice);
        font-weight: 600;
      }
    `,
  ];

  declare found: Entries;
  declare selection: Selection;
  /** The id of the entry that is being edited. */
  #editing: string | undefined;
  #outcome = '';

  #edit(id: string): void {
    [this.#editing, this.#outcome] = [id, ''];
    this.requestUpdate();
  }

  readonly #close = ({ detail }: CustomEvent<string>): void => {
    const button = `[data-id="${CSS.escape(this.#editing ?? '')}"]`;
    [this.#editing, this.#outcome] = [undefined, detail];
    void this.moveFocusTo(detail === 'Deleted.' ? 'h2' : button);
  };

  protected override render(): TemplateResult {
    const { entries, page, count, tags, ever } = this.found;
    const { terms, tag: picked } = this.selection;
    const isSearch = terms.length > 0;
    const choices = tags.map(({ tag, count: uses, mood }) => ({
      title: tag,
      facts: [`${uses.toLocaleString()}×`, mood === null ? '' : `mood ${formatNumber(mood, 1)}`],
      href: linkHere({ tag: tag === picked ? null : tag, page: null }),
      isChosen: tag === picked,
    }));
    return html`<section class="card stack" aria-label="Entries">
      <div class="row spread">
        <div class="row">
          <h2 tabindex="-1" aria-live="polite">
            ${count === 0 ? 'No' : count.toLocaleString()} ${count === 1 ? 'entry' : 'entries'}
            ${isSearch ? 'found in all time' : 'in this range'}
          </h2>
          <p class="muted" role="status">${this.#outcome}</p>
        </div>
        ${renderPager('entries', { page, count })}
      </div>
      ${choices.length > 0 ? renderChoices('Tags', choices) : nothing}
      <p class="muted" ?hidden=${picked === null}>
        Only those tagged <bdi>${picked}</bdi>. <a href=${linkHere({ tag: null, page: null })}>Show all</a>
      </p>
      ${
        count === 0 && !isSearch && picked === null && ever.date
          ? html`<p class="muted">
              The latest is from <a href=${linkToDay(ever.date)}>${formatDate(ever.date)}</a>.
            </p>`
          : nothing
      }
      <ul class="list" ?hidden=${count === 0}>
        ${repeat(
          entries,
          ({ source, id }) => `${source}/${id}`,
          (entry) => this.#renderEntry(entry),
        )}
      </ul>
    </section>`;
  }

  #renderEntry(entry: Entry): TemplateResult {
    const { id, source, date, text, mood, tags } = entry;
    const isOwn = source === 'manual';
    if (isOwn && id === this.#editing) {
      return html`<li>
        <shenas-journal-editor
          .host=${this.host}
          .entry=${entry}
          @close=${this.#close}
        ></shenas-journal-editor>
      </li>`;
    }
    const whole = date
      ? linkTo('day', { date, focus: `entry:${id}`, source })
      : linkToQuery(`SELECT * FROM metrics.journal WHERE id = ${textToSql(id)}`);
    const { pieces, isCut } = textToExcerpt(text ?? '', this.selection.terms);
    const marked = pieces.map((piece) => (piece.isMatch ? html`<mark>${piece.text}</mark>` : piece.text));
    const facts = [
      mood === null ? '' : `Mood ${formatNumber(mood)}`,
      tags?.join(', '),
      isOwn ? '' : `from ${source}`,
    ];
    return html`<li>
      <div class="row baseline">
        <h3>
          <a class="plain" href=${whole}>${date ? formatDate(date, { dateStyle: 'full' }) : 'No date'}</a>
        </h3>
        <span class="muted">${facts.filter(Boolean).join(' · ')}</span>
        ${isOwn ? html`<button class="quiet" data-id=${id} @click=${() => this.#edit(id)}>Edit</button>` : nothing}
      </div>
      ${text ? html`<p class="writing" dir="auto">${marked}</p>` : nothing}
      ${isCut ? html`<p class="muted"><a href=${whole}>Read all of it</a></p>` : nothing}
    </li>`;
  }
}
