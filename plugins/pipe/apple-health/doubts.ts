import type { FileContext } from '@shenas/sdk';

const mostKinds = 20;

/** Counts what was not understood, so that a million alike give one note. */
export class Doubts {
  readonly #byProblem = new Map<string, { count: number; first: string }>();
  readonly #currentLine: () => number;
  readonly #skip: FileContext['skip'];
  #unlisted = 0;

  constructor(currentLine: () => number, skip: FileContext['skip']) {
    this.#skip = skip;
    this.#currentLine = currentLine;
  }

  add(problem: string, example?: string | null): void {
    const known = this.#byProblem.get(problem);
    if (known) known.count++;
    else if (this.#byProblem.size >= mostKinds) this.#unlisted++;
    else {
      const quoted = example ? `: "${example.slice(0, 60)}"` : '';
      this.#byProblem.set(problem, { count: 1, first: `line ${this.#currentLine()}${quoted}` });
    }
  }

  /** An entry that cannot be read is counted as skipped. A note says where the first is, and the cure. */
  leaveOut(reason: string, example: string | null, cure?: string): void {
    this.#skip(reason);
    this.add(`Found ${reason}${cure ? `; ${cure}` : ''}`, example);
  }

  notes(): string[] {
    const notes = [...this.#byProblem].map(
      ([problem, { count, first }]) =>
        `${problem} (${count === 1 ? 'once,' : `${count} times, first`} at ${first})`,
    );
    return this.#unlisted > 0 ? [...notes, `${this.#unlisted} more entries were not understood`] : notes;
  }
}
