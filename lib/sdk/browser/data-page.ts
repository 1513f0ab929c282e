import { html, nothing, type CSSResultGroup, type TemplateResult } from 'lit';
import { currentAddress } from './address.ts';
import { loadCalendar, withSpan, type Calendar } from './calendar.ts';
import type { Host, HostEvents } from './host.ts';
import { HostedElement } from './hosted-element.ts';
import { LastAnswers } from './last-answers.ts';
import { LiveValue } from './live-value.ts';
import { pageStyles } from './page-styles.ts';
import { preferencesChanged } from './preferences.ts';
import { renderRangePicker } from './range-picker.ts';
import { sectionStyles } from './section-styles.ts';
import { watchShowing } from './showing.ts';
import { baseStyles } from './styles.ts';

export interface PageContext extends Calendar {
  /** From the address. */
  params: URLSearchParams;
  /** As the host's, but when only the range has changed, the last load's answers serve again. Do not change them. */
  query: Host['query'];
}

const retryMs = 3_000;

/**
 * A page of data. It loads when it is shown, and again when the data, the range or the address changes. It says
 * when it is loading, and after a failure it says why, keeps what it had and tries again.
 */
export abstract class DataPage<Data> extends HostedElement {
  static override styles: CSSResultGroup = [baseStyles, sectionStyles, pageStyles];

  /** Whether it follows the shared range, and shows its picker. */
  protected hasRange = true;
  protected reloadsOn: (keyof HostEvents)[] = ['data'];

  readonly #loaded = new LiveValue(this, () => this.#load());
  readonly #answers = new LastAnswers();
  #calendar: Omit<Calendar, 'span'> | undefined;
  #isShown = false;
  #loads = 0;
  #retry: ReturnType<typeof setTimeout> | undefined;

  protected abstract load(context: PageContext): Promise<Data>;
  protected abstract renderData(data: Data, context: PageContext): unknown;

  /** What goes above the range, such as tabs. */
  protected renderLead(_data: Data): unknown {
    return nothing;
  }

  /** False for a view that has no use for the range, such as that of one row. */
  protected showsRange(_context: PageContext): boolean {
    return this.hasRange;
  }

  protected override start(signal: AbortSignal): void {
    this.ariaBusy = 'true';
    const reload = (): void => void this.reload();
    const reloadAll = (): void => {
      this.#calendar = undefined;
      reload();
    };
    for (const name of this.reloadsOn) this.host.subscribe(name, reloadAll, signal);
    if (this.hasRange) this.host.subscribe('range', () => void this.#refresh(), signal);
    // The page that is being left is still shown when the address changes.
    const page = this.closest('main')?.dataset.page ?? currentAddress().page;
    window.addEventListener('hashchange', () => currentAddress().page === page && reload(), { signal });
    window.addEventListener(preferencesChanged, reload, { signal });
    // A tab that was left open overnight wakes on another day.
    document.addEventListener('visibilitychange', () => document.hidden || reloadAll(), { signal });
    signal.addEventListener('abort', () => (this.#isShown = false));
    watchShowing(
      this,
      (isShown) => {
        this.#isShown = isShown;
        reloadAll();
      },
      signal,
    );
  }

  /** Does nothing while the page is hidden: it loads when it is shown again. */
  reload(): Promise<void> {
    this.#answers.forget();
    return this.#refresh();
  }

  async #refresh(): Promise<void> {
    clearTimeout(this.#retry);
    // What a hidden page holds is out of date until it is shown and has loaded.
    this.ariaBusy = 'true';
    if (!this.#isShown) return;
    this.#loads++;
    await this.#loaded.refresh();
    await this.updateComplete.catch(() => undefined);
    if (--this.#loads > 0 || !this.#isShown) return;
    this.ariaBusy = 'false';
    if (this.#loaded.problem) this.#retry = setTimeout(() => void this.reload(), retryMs);
  }

  async #load(): Promise<{ data: Data; context: PageContext }> {
    const { params } = currentAddress();
    const calendar = this.#calendar ?? (await loadCalendar(this.host));
    // A change that came during the query has queued another load, which must ask again.
    if (this.#loads === 1) this.#calendar = calendar;
    const query = this.#answers.nextLoad(this.host);
    const context = { ...withSpan(calendar, this.host.range), params, query };
    return { data: await this.load(context), context };
  }

  protected override render(): TemplateResult {
    const { value, problem } = this.#loaded;
    const outdated = value ? 'What is shown may be out of date.' : '';
    return html`
      <div class="page">
        ${problem ? html`<p class="warning" role="alert">${problem} ${outdated} This page keeps trying.</p>` : nothing}
        ${value ? this.renderLead(value.data) : nothing}
        ${value?.context.extent && this.showsRange(value.context) ? renderRangePicker(this.host, value.context) : nothing}
        ${value ? this.renderData(value.data, value.context) : nothing}
        ${value || problem ? nothing : html`<p class="muted loading" role="status">Loading…</p>`}
      </div>
    `;
  }
}

/** What a page or card says when it has nothing to show: why, and what would change that. */
export function renderEmpty(
  title: string,
  advice: unknown,
  link?: { label: string; href: string },
): TemplateResult {
  return html`<section class="card empty">
    <h2>${title}</h2>
    <p class="muted">${advice}</p>
    ${link ? html`<a class="button primary" href=${link.href}>${link.label}</a>` : nothing}
  </section>`;
}
