import { html, nothing, type CSSResultGroup, type TemplateResult } from 'lit';
import type { HostEvents } from './host.ts';
import { HostedElement } from './hosted-element.ts';
import { LiveValue } from './live-value.ts';
import { pageStyles } from './page-styles.ts';
import { sectionStyles } from './section-styles.ts';
import { renderSentence } from './sentence.ts';
import { watchShowing } from './showing.ts';
import { baseStyles } from './styles.ts';

interface Triggers {
  on: (keyof HostEvents)[];
  /** For an answer that changes with no event, as when time passes or its service dies. */
  isPolled?: boolean;
}

/**
 * A page of cards that manage something through the gateway's routes. It loads only while it is shown, and again
 * when a card says `changed`. What has failed is asked for again at every poll.
 */
export abstract class ControlPage extends HostedElement {
  static override styles: CSSResultGroup = [baseStyles, sectionStyles, pageStyles];

  protected pollMs = 10_000;
  readonly #followed: (Triggers & { part: LiveValue<unknown> })[] = [];
  #isShown = false;

  protected abstract renderCards(): unknown;

  /** Call it in a field's initialiser. The page reports on the first part; the cards report on the others. */
  protected follow<Value>(load: () => Promise<Value>, triggers: Triggers): LiveValue<Value> {
    const part = new LiveValue(this, load);
    this.#followed.push({ ...triggers, part });
    return part;
  }

  protected override start(signal: AbortSignal): void {
    this.ariaBusy = 'true';
    watchShowing(this, (isShown) => void this.#show(isShown), signal);
    for (const { on, part } of this.#followed) {
      for (const name of on) this.host.subscribe(name, () => this.#isShown && void part.refresh(), signal);
    }
    const timer = setInterval(() => this.#poll(), this.pollMs);
    document.addEventListener('visibilitychange', () => this.#poll(), { signal });
    signal.addEventListener('abort', () => {
      clearInterval(timer);
      this.#isShown = false;
    });
  }

  async #show(isShown: boolean): Promise<void> {
    this.#isShown = isShown;
    this.ariaBusy = 'true';
    await this.#refreshAll();
    this.ariaBusy = String(!this.#isShown);
  }

  async #refreshAll(): Promise<void> {
    if (this.#isShown) await Promise.all(this.#followed.map(({ part }) => part.refresh()));
  }

  #poll(): void {
    if (!this.#isShown || document.hidden) return;
    for (const { part, isPolled } of this.#followed) if (isPolled || part.problem) void part.refresh();
  }

  protected override render(): TemplateResult {
    const { value, problem } = this.#followed[0]?.part ?? {};
    const outdated = value ? 'What is shown may be out of date.' : '';
    return html`<div class="page" @changed=${this.#refreshAll}>
      ${problem ? html`<p class="warning" role="alert">${renderSentence(problem)} ${outdated} This page keeps trying.</p>` : nothing}
      ${value || problem ? this.renderCards() : html`<p class="muted loading" role="status">Loading…</p>`}
    </div>`;
  }
}
