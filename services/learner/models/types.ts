import type { ModelDeclaration, Outlook } from '../../../lib/contracts/model.ts';
import type { LocalUpdate, SharedModel, Task } from '../../../lib/federation/types.ts';

/** One person's data. A model asks only for columns of text and of DOUBLE, so rows may travel as JSON. */
export interface PersonData {
  /** Runs one SELECT, and gives all of its rows. */
  query(sql: string): Promise<Record<string, unknown>[]>;
  /** Their local day, as YYYY-MM-DD. */
  today: string;
}

/** What `openModel(plugin)` in model.ts gives. */
export interface Model {
  declaration: ModelDeclaration;
  /** With the declared privacy. Version 0 is the shipped weights, or the plain rule for `zero` or if none ship. */
  task(start?: 'shipped' | 'zero'): Task;
  /** Null when the person has nothing to learn from. */
  update(data: PersonData, shared: SharedModel, seed: number): Promise<LocalUpdate | null>;
  /** Checks the shipped weights and `shared` against the rules. Weights that are unusable are passed over. */
  outlook(data: PersonData, shared: SharedModel | null): Promise<Outlook>;
  close(): Promise<void>;
}
