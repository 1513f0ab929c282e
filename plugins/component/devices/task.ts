import { errorToMessage } from '@shenas/sdk/browser';
import { html, nothing, type ReactiveControllerHost, type TemplateResult } from 'lit';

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
    try {
      this.#outcome = (await work()) ?? undefined;
    } catch (error) {
      this.#outcome = undefined;
      this.#problem = errorToMessage(error);
    }
    this.busy = false;
    this.#element.requestUpdate();
  }

  clear(): void {
    if (this.busy) return;
    this.#outcome = this.#problem = undefined;
    this.#element.requestUpdate();
  }

  /** The status is always there: screen readers announce changes to it, but not its arrival. */
  render(): TemplateResult {
    return html`
      <p class=${this.#outcome ? 'muted' : 'visually-hidden'} role="status">${this.#outcome}</p>
      ${renderProblem(this.#problem)}
    `;
  }
}

export function renderProblem(problem: string | undefined): TemplateResult | typeof nothing {
  return problem ? html`<p class="problem" role="alert">${problem}</p>` : nothing;
}
