import {
  addDays,
  currentAddress,
  DataPage,
  formatDate,
  goTo,
  isDate,
  linkHere,
  linkTo,
  linkToDay,
  renderEmpty,
  type PageContext,
} from '@shenas/sdk/browser';
import { html, nothing, type CSSResultGroup, type TemplateResult } from 'lit';
import { Correction } from './correction.ts';
import { loadTimeline, type Timeline } from './load-day.ts';
import { Origin } from './origin.ts';
import { dayStyles } from './styles.ts';
import { renderTimeline } from './timeline.ts';

/** A date field goes through the years 0002, 0020 and 0202 while 2025 is typed. */
const isLikely = (date: string | null): date is string => isDate(date) && date >= '1900' && date < '3000';

class DayPage extends DataPage<Timeline> {
  static override styles: CSSResultGroup = [DataPage.styles, dayStyles];

  protected override hasRange = false;
  #revealed: string | undefined;

  protected override load({ params, extent, today, timezone, views }: PageContext): Promise<Timeline> {
    const asked = params.get('date');
    const date = isLikely(asked) ? asked : (extent?.last ?? today);
    return loadTimeline({ host: this.host, date, timezone }, views, params);
  }

  protected override renderData(
    timeline: Timeline,
    { params, today, timezone }: PageContext,
  ): TemplateResult {
    const { date, items, open } = timeline;
    void this.#reveal(open && `${date}/${open.item.focus}`);
    const isMisdated = params.has('date') && params.get('date') !== date;
    const isMissing = params.has('focus') && !open && items.length > 0;
    return html`
      ${renderStepper(date, today)}
      ${isMisdated ? html`<p class="warning">The address names no day, so this is the latest.</p>` : nothing}
      ${isMissing ? html`<p class="muted" role="status">This day has no such number or row.</p>` : nothing}
      ${items.length > 0 ? renderTimeline(timeline, { host: this.host, date, timezone }) : renderNothing(timeline)}
    `;
  }

  /** Scrolls to the open line once, and not again at each live update. */
  async #reveal(place: string | undefined): Promise<void> {
    if (place === this.#revealed) return;
    this.#revealed = place;
    await this.updateComplete;
    requestAnimationFrame(() =>
      this.renderRoot.querySelector('[data-open="true"]')?.scrollIntoView({ block: 'nearest' }),
    );
  }
}

function renderStepper(date: string, today: string): TemplateResult {
  const turnTo = (day: string): void => {
    if (!isLikely(day)) return;
    // A metric stays open from day to day, and a row belongs to one.
    const focus = currentAddress().params.get('focus');
    goTo(linkToDay(day, focus?.startsWith('metric:') ? focus : undefined));
  };
  // From the address, so that a press made before the last day has loaded still counts.
  const step = (days: number): void => {
    const asked = currentAddress().params.get('date');
    turnTo(addDays(isLikely(asked) ? asked : date, days));
  };
  return html`<div class="row spread">
    <div class="row stepper">
      <button aria-label="Previous day" @click=${() => step(-1)}>‹</button>
      <button aria-label="Next day" @click=${() => step(1)}>›</button>
      <h2 aria-live="polite">${formatDate(date, { dateStyle: 'full' })}</h2>
    </div>
    <div class="row">
      <input
        type="date"
        aria-label="Go to a day"
        .value=${date}
        @change=${({ target }: Event) => turnTo((target as HTMLInputElement).value)}
      />
      <button @click=${() => turnTo(today)}>Today</button>
    </div>
  </div>`;
}

function renderNothing({ nearest }: Timeline): TemplateResult {
  const days = [nearest?.earlier, nearest?.later].filter((day) => typeof day === 'string');
  if (days.length === 0) {
    return renderEmpty(
      'Nothing recorded yet',
      'Sleep, workouts, payments and notes of one day meet here, each with the source that it came from.',
      { label: 'Add a source', href: linkTo('sources') },
    );
  }
  const links = days.map(
    (day, index) =>
      html`${index > 0 ? ' and ' : ''}<a href=${linkHere({ date: day })}>${formatDate(day)}</a>`,
  );
  return renderEmpty('Nothing recorded on this day', html`The nearest with something: ${links}.`);
}

customElements.define('shenas-day-origin', Origin);
customElements.define('shenas-day-correction', Correction);
customElements.define('shenas-day', DayPage);
