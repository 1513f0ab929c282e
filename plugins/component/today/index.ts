import {
  addDays,
  DataPage,
  formatDate,
  linkTo,
  LiveValue,
  renderEmpty,
  type HostEvents,
  type PageContext,
} from '@shenas/sdk/browser';
import { css, html, nothing, type CSSResultGroup, type TemplateResult } from 'lit';
import { renderAttention, type SourcesStatus } from './attention.ts';
import { CheckIn } from './check-in.ts';
import { loadOutlooks, renderOutlooks } from './outlook.ts';
import { renderDailyTile, renderWeekTiles } from './tiles.ts';
import { loadDailyFigure, loadWeekFigures, type DailyFigure, type WeekFigure } from './usual.ts';

/** A part is undefined when its schema is not installed. */
interface Today {
  sleep?: DailyFigure;
  steps?: DailyFigure;
  weeks?: WeekFigure[];
  entries?: number;
}

class TodayPage extends DataPage<Today> {
  static override styles: CSSResultGroup = [
    DataPage.styles,
    css`
      .date {
        margin-top: -1rem;
      }
      .tile {
        display: flex;
        flex-direction: column;
        gap: 0.125rem;
      }
      .tile h2 {
        color: var(--color-muted);
        font-size: 0.875rem;
        font-weight: 500;
        letter-spacing: 0;
      }
      .tile p {
        text-wrap: balance;
      }
      .suggestion {
        font-size: 0.875rem;
      }
      .absent {
        color: var(--color-muted);
        font-size: 1.25rem;
        line-height: 1.8;
      }
      .bars {
        box-sizing: content-box;
        width: 100%;
        height: 3rem;
        margin-top: auto;
        padding-top: 0.75rem;
        overflow: visible;
      }
      .bars line {
        stroke: var(--color-muted);
        stroke-dasharray: 2 3;
      }
      .cards {
        align-items: start;
      }
      .list > li:first-child {
        padding-top: 0;
      }
      .warning a {
        color: inherit;
        font-weight: 600;
      }
      .warning code {
        color: var(--color-text);
      }
    `,
  ];

  protected override hasRange = false;
  protected override reloadsOn: (keyof HostEvents)[] = ['data', 'sources', 'learning', 'plugins'];
  readonly #outlooks = new LiveValue(this, () => loadOutlooks(this.host));
  readonly #sources = new LiveValue(this, () => this.host.request<SourcesStatus>('/api/pipes/status'));

  protected override async load({ today, views, extent }: PageContext): Promise<Today> {
    const { host } = this;
    const has = (view: string): true | undefined => views.includes(view) || undefined;
    // The slowest first: the store computes three at a time.
    const [weeks, sleep, steps, journal] = await Promise.all([
      has('transactions') && loadWeekFigures(host, today),
      has('daily') && loadDailyFigure(host, 'asleep_min', today),
      has('daily') && loadDailyFigure(host, 'steps', addDays(today, -1)),
      has('journal') &&
        host.query<{ entries: number }>(
          `SELECT count(*) AS entries FROM metrics.journal WHERE date = DATE '${today}'`,
        ),
    ]);
    // These come after the figures, which neither wait for them nor fail with them.
    void this.#sources.refresh();
    if (extent) void this.#outlooks.refresh();
    return { sleep, steps, weeks, entries: journal?.[0]?.entries };
  }

  protected override renderData(
    { sleep, steps, weeks, entries }: Today,
    { today, extent }: PageContext,
  ): TemplateResult {
    const tiles = html`<div class="tiles">
      ${sleep ? renderDailyTile('Sleep last night', 'asleep_min', sleep) : nothing}
      ${steps ? renderDailyTile('Steps yesterday', 'steps', steps) : nothing}
      ${weeks ? renderWeekTiles(weeks) : nothing}
    </div>`;
    return html`
      <p class="muted date">${formatDate(today, { dateStyle: 'full' })}</p>
      ${renderAttention(this.#sources.value)} ${extent ? tiles : welcome}
      <div class="cards">
        ${entries === undefined ? nothing : html`<shenas-check-in .host=${this.host} .today=${today} .entries=${entries}></shenas-check-in>`}
        ${extent ? renderOutlooks(this.#outlooks.value, this.#outlooks.problem) : nothing}
      </div>
    `;
  }
}

const welcome = renderEmpty(
  'Your life, in one place that is yours',
  'Drop an export from your watch, your bank or your journal anywhere on this page. It stays on your own devices.',
  { label: 'Add your first source', href: linkTo('sources') },
);

customElements.define('shenas-check-in', CheckIn);
customElements.define('shenas-today', TodayPage);
