import type { FileOutcome, ImportRun } from '../../lib/contracts/ingestion.ts';

export type Settle = (outcome: FileOutcome) => void;

export interface OutcomeList {
  add(outcome: FileOutcome): void;
  /** Holds a place for a file that is read but not yet stored. */
  reserve(): Settle;
  /** Gives up the places of the files that never were stored. */
  close(): void;
}

/** Readers page through `run.files`, so it only ever grows at its end, in the order that the files were found. */
export function createOutcomeList(run: Pick<ImportRun, 'files' | 'filesDone'>): OutcomeList {
  const places: (FileOutcome | undefined)[] = [];

  function reserve(): Settle {
    run.filesDone = places.push(undefined);
    const index = places.length - 1;
    return (outcome) => {
      places[index] = outcome;
      for (let next; (next = places[run.files.length]);) run.files.push(next);
    };
  }

  return {
    add: (outcome) => reserve()(outcome),
    reserve,
    close() {
      run.files = places.filter((outcome) => outcome !== undefined);
      run.filesDone = run.files.length;
    },
  };
}
