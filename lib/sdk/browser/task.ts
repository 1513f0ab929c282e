import { html, nothing, type ReactiveControllerHost, type TemplateResult } from 'lit';
import { holdReload } from './reload.ts';
import { renderSentence } from './sentence.ts';
import { errorToMessage } from './text.ts';

/** Something that the person starts with a button: it runs once at a time, and says how it went. */
export class Task {
  busy = false;
  #outcome: string | undefined;
  #problem: string | undefined;
  readonly #element: ReactiveControllerHost;

  constructor(element: ReactiveControllerHost) {
    this.#element = element;
  }

  /** `work` may return a sentence that reports its success. */
  async run(progress: string, work: () => Promise<string | void>): Promise<void> {
    if (this.busy) return;
    this.clear();
    this.busy = true;
    this.#outcome = progress;
    const running = new AbortController();
    holdReload(() => true, running.signal);
    try {
      this.#outcome = (await work()) ?? undefined;
    } catch (error) {
      this.#outcome = undefined;
      this.#problem = errorToMessage(error);
    }
    running.abort();
    this.busy = false;
    this.#element.requestUpdate();
  }

  clear(): void {
    if (this.busy) return;
    this.#outcome = this.#problem = undefined;
    this.#element.requestUpdate();
  }

  /** The status is always there: screen readers announce changes to it, but not its arrival. */
  render(isShownHere = true): TemplateResult {
    const [outcome, problem] = isShownHere ? [this.#outcome, this.#problem] : [];
    return html`
      <p class=${outcome ? 'muted' : 'visually-hidden'} role="status">${outcome}</p>
      ${renderProblem(problem)}
    `;
  }
}

export function renderProblem(problem: string | undefined): TemplateResult | typeof nothing {
  return problem ? html`<p class="problem" role="alert">${renderSentence(problem)}</p>` : nothing;
}
