/** What a form shows so that the person can answer. */
export interface Question {
  text: string;
  /** A label says what the choice would make of this file: `Day first: 3 April 2026`. */
  choices: { value: string; label: string }[];
  /** A few rows of the file, the header first if it has one. */
  preview: string[][];
}

/** A fault in what the person gave. The host adds the file's name, so `problem` leaves it out. */
export class InputError extends Error {
  override readonly name = 'InputError';
  readonly problem: string;
  readonly cure: string;
  /** The import option that would settle it, so that a form can ask. */
  readonly option: string | undefined;
  readonly question: Question | undefined;

  constructor(problem: string, cure: string, option?: string, question?: Question) {
    super(`${problem}. ${cure}.`);
    this.problem = problem;
    this.cure = cure;
    this.option = option;
    this.question = question;
  }
}
