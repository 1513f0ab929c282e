import { Unreachable, type Backend } from '../api.ts';

const askEveryMs = 5_000;
const patienceMs = 3_000;

/** Tells whether the gateway answers. A sleeping machine fails no request, so silence counts too. */
export class Presence {
  #present = new AbortController();
  #back = Promise.withResolvers<void>();
  #asking: Promise<void> | undefined;
  readonly #api: Backend;
  readonly #onAnswer: (hasChanged: boolean) => void;

  constructor(api: Backend, onAnswer: (hasChanged: boolean) => void, closed: AbortSignal) {
    this.#api = api;
    this.#onAnswer = onAnswer;
    const askIfSeen = (): void => void (document.hidden || this.ask());
    const timer = setInterval(askIfSeen, askEveryMs);
    document.addEventListener('visibilitychange', askIfSeen, { signal: closed });
    closed.addEventListener('abort', () => clearInterval(timer));
    void this.ask();
  }

  get isAway(): boolean {
    return this.#present.signal.aborted;
  }

  /** Aborts when the gateway is found to be away. */
  get signal(): AbortSignal {
    return this.#present.signal;
  }

  whenBack(): Promise<void> {
    return this.#back.promise;
  }

  ask(): Promise<void> {
    return (this.#asking ??= this.#ask().finally(() => (this.#asking = undefined)));
  }

  async #ask(): Promise<void> {
    const signal = AbortSignal.timeout(patienceMs);
    const isAway = await this.#api.fetch('/api/access', { signal }).then(
      () => false,
      (error: unknown) => error instanceof Unreachable || signal.aborted,
    );
    const hasChanged = isAway !== this.isAway;
    if (hasChanged && isAway) {
      this.#back = Promise.withResolvers();
      this.#present.abort(new Unreachable('shenas has stopped answering.'));
    } else if (hasChanged) {
      this.#present = new AbortController();
      this.#back.resolve();
    }
    this.#onAnswer(hasChanged);
  }
}
