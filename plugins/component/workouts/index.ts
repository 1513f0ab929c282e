import {
  DataPage,
  heatmapStyles,
  linkTo,
  loadPage,
  renderEmpty,
  type PageContext,
} from '@shenas/sdk/browser';
import type { CSSResultGroup, TemplateResult } from 'lit';
import { renderDetail } from './detail.ts';
import { renderOverview } from './overview.ts';
import { workoutStyles } from './styles.ts';
import { loadSummary, type Selection, type Summary } from './summary.ts';
import { loadDetail, type Detail } from './workout.ts';

type Workouts = { summary: Summary; selection: Selection } | { detail: Detail | null };

class WorkoutsPage extends DataPage<Workouts> {
  static override styles: CSSResultGroup = [DataPage.styles, heatmapStyles, workoutStyles];

  /** The workout that is drawn, or null for the overview. */
  #openId: string | null = null;

  protected override showsRange({ params }: PageContext): boolean {
    return !params.get('id');
  }

  protected override async load({ span, params }: PageContext): Promise<Workouts> {
    const id = params.get('id');
    if (id) return { detail: await loadDetail(this.host, id, params.get('source')) };
    const selection = { span, sport: params.get('sport') || null };
    const load = (page: number): Promise<Summary> => loadSummary(this.host, selection, page);
    return { summary: await loadPage(params, load, ({ total }) => total.workouts), selection };
  }

  protected override renderData(data: Workouts, { params, timezone }: PageContext): TemplateResult {
    void this.#follow(params.get('id') || null);
    if ('detail' in data) return renderDetail(data.detail, timezone);
    const { summary, selection } = data;
    if (summary.last || summary.undated > 0 || selection.sport)
      return renderOverview(summary, selection, timezone);
    return renderEmpty(
      'No workouts yet',
      'They come from Garmin, Apple Health, Fitbit or Strava. FIT, GPX and TCX files also bring the route.',
      { label: 'Add a source', href: linkTo('sources') },
    );
  }

  /** Opening a workout goes to its top, and closing it goes back to its line in the list. */
  async #follow(id: string | null): Promise<void> {
    const before = this.#openId;
    if (id === before) return;
    this.#openId = id;
    await this.updateComplete;
    if (id !== null) window.scrollTo(0, 0);
    const target = id === null ? `[data-id="${CSS.escape(before ?? '')}"]` : 'h2.title';
    this.renderRoot.querySelector<HTMLElement>(target)?.focus();
  }
}

customElements.define('shenas-workouts', WorkoutsPage);
