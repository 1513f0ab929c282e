import type { ReactiveControllerHost } from 'lit';
import { errorToMessage } from './text.ts';

/** The latest answer to a request that is asked again whenever something changes. A failure keeps the last one. */
export class LiveValue<Value> {
  value: Value | undefined;
  problem: string | undefined;
  readonly #element: Pick<ReactiveControllerHost, 'requestUpdate'>;
  readonly #load: () => Promise<Value>;
  #running: Promise<void> = Promise.resolve();
  #isQueued = false;

  constructor(element: Pick<ReactiveControllerHost, 'requestUpdate'>, load: () => Promise<Value>) {
    this.#element = element;
    this.#load = load;
  }

  /** One request at a time, so that an old answer cannot overtake a new one, and at most one waiting. */
  refresh(): Promise<void> {
    if (this.#isQueued) return this.#running;
    this.#isQueued = true;
    this.#running = this.#running.then(async () => {
      this.#isQueued = false;
      try {
        this.value = await this.#load();
        this.problem = undefined;
      } catch (error) {
        this.problem = errorToMessage(error);
      }
      this.#element.requestUpdate();
    });
    return this.#running;
  }
}
