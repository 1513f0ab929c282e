import {
  DataPage,
  heatmapStyles,
  linkTo,
  loadPage,
  renderEmpty,
  renderSearch,
  searchToTerms,
  type PageContext,
} from '@shenas/sdk/browser';
import { html, nothing, type CSSResultGroup, type TemplateResult } from 'lit';
import { Editor } from './editor.ts';
import { loadEntries, type Entries, type Selection } from './entries.ts';
import { EntryList } from './list.ts';
import { loadMoods, renderMood } from './mood.ts';

interface Journal {
  selection: Selection;
  found: Entries;
  moodByDate: Map<string, number>;
}

class JournalPage extends DataPage<Journal> {
  static override styles: CSSResultGroup = [DataPage.styles, heatmapStyles];

  #isWriting = false;
  #outcome = '';

  protected override async load({ params, span, query }: PageContext): Promise<Journal> {
    const selection = { span, terms: searchToTerms(params.get('q') ?? ''), tag: params.get('tag') || null };
    const [found, moodByDate] = await Promise.all([
      loadPage(
        params,
        (page) => loadEntries(this.host, selection, page),
        ({ count }) => count,
      ),
      // What a search finds comes straight under its field.
      selection.terms.length > 0 ? new Map<string, number>() : loadMoods({ query }, span),
    ]);
    return { selection, found, moodByDate };
  }

  #setWriting(isWriting: boolean, outcome = ''): void {
    [this.#isWriting, this.#outcome] = [isWriting, outcome];
    this.requestUpdate();
    if (!isWriting) this.renderRoot.querySelector<HTMLElement>('#write')?.focus();
  }

  protected override renderData(
    { selection, found, moodByDate }: Journal,
    { today }: PageContext,
  ): TemplateResult {
    const isEmpty = found.ever.count === 0;
    const close = ({ detail }: CustomEvent<string>): void => this.#setWriting(false, detail);
    return html`
      <div class="row">
        ${isEmpty ? nothing : renderSearch('Search every entry')}
        <button id="write" aria-expanded=${this.#isWriting} @click=${() => this.#setWriting(true)}>
          Write an entry
        </button>
        <p class=${this.#outcome ? 'muted' : 'visually-hidden'} role="status">${this.#outcome}</p>
      </div>
      ${
        this.#isWriting
          ? html`<shenas-journal-editor
              .host=${this.host}
              .today=${today}
              @close=${close}
            ></shenas-journal-editor>`
          : nothing
      }
      ${renderMood(moodByDate, selection.span)}
      ${
        isEmpty
          ? renderEmpty(
              'No entries yet',
              'Write one here, or bring them from Day One, Daylio or an Obsidian vault.',
              {
                label: 'Add a source',
                href: linkTo('sources'),
              },
            )
          : html`<shenas-journal-list
              .host=${this.host}
              .found=${found}
              .selection=${selection}
            ></shenas-journal-list>`
      }
    `;
  }
}

customElements.define('shenas-journal-editor', Editor);
customElements.define('shenas-journal-list', EntryList);
customElements.define('shenas-journal', JournalPage);
