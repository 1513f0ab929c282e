import { z } from 'zod';
import type { Bus } from '../../lib/bus.ts';
import type { FileOutcome, ImportSummary } from '../../lib/contracts/ingestion.ts';
import { ShenasError } from '../../lib/errors.ts';
import type { JsonOption } from '../arguments.ts';
import { withStack } from '../connect.ts';
import { printLines } from '../lines.ts';
import { counted, instantToText, print, printJson, shortId, withProgress } from '../output.ts';
import { printListing, type Row } from '../table.ts';
import { describeFailure, importedToLines, rowCounts } from './import-text.ts';
import { follow } from './import.ts';

const mostListed = 1000;
const shortestId = 4;

export async function list({ limit, json }: { limit: number } & JsonOption): Promise<void> {
  if (limit < 1 || limit > mostListed)
    throw new ShenasError('invalid', `Give --limit from 1 to ${mostListed}.`);
  const { runs } = await withStack((bus) => bus.call('ingestion.listImports', { limit }));
  if (json) return printJson(runs);
  if (runs.length === 0)
    return print('Nothing has been imported on this device. Run `shenasctl import PATH`.');
  await printListing(runs.map(summaryToRow));
}

export async function show(given: string, { json }: JsonOption): Promise<void> {
  const run = await withStack(async (bus) => follow(bus, await findId(bus, given)));
  if (json) return printJson(run);
  const imported = run.files.filter(({ status }) => status === 'imported');
  const total = `${counted(imported.length, 'file')}: ${rowCounts(imported)}`;
  await printLines([
    ...run.files.flatMap(outcomeToLines),
    ...run.notes,
    ...(run.error ? [run.error] : []),
    ...(imported.length > 0 ? [`${run.dryRun ? 'Would import' : 'Imported'} ${total}.`] : []),
    ...(run.undoneAt ? [`Undone at ${instantToText(run.undoneAt)}.`] : []),
  ]);
}

export async function undo(
  given: string,
  { dryRun, json }: { dryRun?: boolean } & JsonOption,
): Promise<void> {
  const { tables } = await withStack(async (bus) => {
    const id = await findId(bus, given);
    return withProgress(dryRun ? 'Looking' : 'Undoing', () =>
      bus.call('ingestion.undoImport', { id, dryRun }),
    );
  });
  if (json) return printJson({ tables });
  const done = tables.some(({ removed, restored }) => removed + restored > 0)
    ? 'Undone. Import the files again to have the rows back.'
    : 'Undone, but no row changed.';
  await printLines([
    ...tables.map(
      ({ table, removed, restored, kept }) =>
        `${table}: ${counted(removed, 'row')} removed, ${restored.toLocaleString('en')} restored, ${kept.toLocaleString('en')} kept`,
    ),
    ...(tables.some(({ kept }) => kept > 0)
      ? ['Kept rows also came with another import, or were written since.']
      : []),
    dryRun ? 'This was a dry run: nothing was changed.' : done,
  ]);
}

/** An id may be given by its start, as `imports list` shows it. */
async function findId(bus: Bus, given: string): Promise<string> {
  const start = given.toLowerCase();
  if (z.uuid().safeParse(start).success) return start;
  const { runs } = await bus.call('ingestion.listImports', { limit: mostListed });
  const [found, ...others] = runs.filter(({ id }) => id.startsWith(start));
  if (!found)
    throw new ShenasError('not-found', `No import has the id "${given}". See \`shenasctl imports list\`.`);
  if (others.length === 0 && start.length >= shortestId) return found.id;
  const cure = 'Give more of the id; `shenasctl imports list --json` has all of it';
  throw new ShenasError('invalid', `"${given}" is too short to name one import. ${cure}.`);
}

function summaryToRow(run: ImportSummary): Row {
  const { id, finishedAt, inputs, added, changed, unchanged, skipped } = run;
  return {
    id: shortId(id),
    finished: instantToText(finishedAt),
    state: stateOf(run),
    files: run.importedFiles,
    added,
    changed,
    unchanged,
    skipped,
    from: `${inputs[0] ?? ''}${inputs.length > 1 ? ' and more' : ''}`,
  };
}

function stateOf({ undone, error, importedFiles, failedFiles }: ImportSummary): string {
  if (undone) return 'undone';
  if (error) return 'incomplete';
  if (importedFiles === 0) return 'failed';
  return failedFiles > 0 ? `${counted(failedFiles, 'file')} failed` : 'done';
}

function outcomeToLines(outcome: FileOutcome): string[] {
  if (outcome.status === 'imported') return importedToLines(outcome);
  return [
    outcome.status === 'failed' ? describeFailure(outcome) : `${outcome.file}: ${outcome.notes.join(' ')}`,
  ];
}
