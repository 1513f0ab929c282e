import type { ImportSummary } from '../../lib/contracts/ingestion.ts';
import type { PastImport } from './history.ts';

const listedInputs = 20;

export function summarise({ finishedAt, run }: PastImport): ImportSummary {
  const imported = run.files.filter(({ status }) => status === 'imported');
  const sum = (counts: number[]): number => counts.reduce((total, count) => total + count, 0);
  return {
    id: run.id,
    finishedAt,
    // Earlier releases recorded only the files.
    inputs: (run.inputs ?? run.files.map(({ file }) => file)).slice(0, listedInputs),
    pipes: [...new Set(imported.flatMap(({ pipe }) => pipe ?? []))],
    added: sum(imported.map(({ added }) => added)),
    changed: sum(imported.map(({ changed }) => changed)),
    unchanged: sum(imported.map(({ unchanged = 0 }) => unchanged)),
    skipped: sum(imported.flatMap(({ skipped = [] }) => skipped.map(({ rows }) => rows))),
    importedFiles: imported.length,
    failedFiles: run.files.filter(({ status }) => status === 'failed').length,
    error: run.error,
    undone: run.undoneAt !== undefined,
  };
}
