/** A fault in what the person gave. The host adds the file's name, so `problem` leaves it out. */
export class InputError extends Error {
  override readonly name = 'InputError';
  readonly problem: string;
  readonly cure: string;
  /** The import option that would settle it, so that a form can ask. */
  readonly option: string | undefined;

  constructor(problem: string, cure: string, option?: string) {
    super(`${problem}. ${cure}.`);
    this.problem = problem;
    this.cure = cure;
    this.option = option;
  }
}
