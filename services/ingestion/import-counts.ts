import type { FileOutcome } from '../../lib/contracts/ingestion.ts';
import type { WriteReport } from '../../lib/contracts/store.ts';
import type { Skipped } from '../../lib/sdk/runtime/skips.ts';
import type { ReadFile } from './import-groups.ts';
import { rawTableOf } from './pipes/table-owners.ts';
import type { JoinedBatch } from './raw-writer.ts';

export const reasonByFate = {
  forgotten: 'you had them erased with `shenasctl forget`',
  repeated: 'the file gives the same record again, and the last one counts',
};

/** One file's share of a write, with the rows that its pipe left out. */
export function countRowsOf(
  { pipe, batches, leftOut }: ReadFile & { leftOut: Skipped[] },
  written: { batches: JoinedBatch[]; reports: WriteReport[] },
): Pick<FileOutcome, 'added' | 'changed' | 'unchanged' | 'skipped'> {
  const shares = batches.flatMap(({ name, stagedFile }) => {
    const index = written.batches.find((batch) => batch.name === name)?.stagedFiles.indexOf(stagedFile) ?? -1;
    const report = written.reports.find(({ table }) => table === `raw.${rawTableOf(pipe, name)}`);
    const counts = report?.files?.[index];
    // Only a file that replaces a table deletes rows, and it is written alone.
    return counts ? [{ ...counts, changed: counts.changed + report.deleted }] : [];
  });
  const sum = (fate: keyof (typeof shares)[number]): number =>
    shares.reduce((total, share) => total + share[fate], 0);
  const dropped = (['forgotten', 'repeated'] as const)
    .map((fate) => ({ reason: reasonByFate[fate], rows: sum(fate) }))
    .filter(({ rows }) => rows > 0);
  const skipped = [...leftOut, ...dropped];
  return {
    added: sum('added'),
    changed: sum('changed'),
    unchanged: sum('unchanged'),
    ...(skipped.length > 0 && { skipped }),
  };
}
