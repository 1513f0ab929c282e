import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Bus } from '../../lib/bus.ts';
import type { Input } from '../../lib/contracts/index.ts';
import type { FileOutcome, ImportRun } from '../../lib/contracts/ingestion.ts';
import { ShenasError } from '../../lib/errors.ts';
import type { JsonOption } from '../arguments.ts';
import { withStack } from '../connect.ts';
import { interruption } from '../interrupt.ts';
import { printLines } from '../lines.ts';
import { counted, print, printable, printJson, shortId, showProgress } from '../output.ts';
import { describeFailure, importedToLines, rowCounts } from './import-text.ts';

type ImportOptions = Input<'ingestion.startImport'>['options'];

const firstPollMs = 30;
const slowestPollMs = 200;

export async function importPaths(
  paths: string[],
  { json, dryRun, ...options }: ImportOptions & JsonOption & { dryRun?: boolean },
): Promise<void> {
  // An unset shell variable would otherwise import the whole working folder.
  if (paths.includes(''))
    throw new ShenasError('invalid', 'A path is empty. Name a file, a folder or a zip.');
  const inputs = paths.map((path) => ({ path: resolve(path), name: path.replace(/(?<=.)\/+$/, '') }));
  const { id, files, notes, error } = await withStack(async (bus) => {
    const started = await bus.call('ingestion.startImport', { inputs, options, dryRun });
    return follow(bus, started.id, json ? undefined : printOutcome);
  });
  const withStatus = (wanted: FileOutcome['status']): FileOutcome[] =>
    files.filter(({ status }) => status === wanted);
  const imported = withStatus('imported');
  if (json) await printJson({ id, dryRun, files, notes, error });
  else {
    for (const note of notes) await print(note);
    // Counted and not listed: one export can hold thousands of route files.
    const skipped = withStatus('skipped').length;
    if (skipped > 0)
      await print(`Skipped ${counted(skipped, 'file')} with nothing to import; --json lists them.`);
    const total = `${counted(imported.length, 'file')}: ${rowCounts(imported)}`;
    if (dryRun) {
      const would = imported.length > 0 ? `Would import ${total}. ` : '';
      await print(`${would}This was a dry run: nothing was changed.`);
    } else if (imported.length > 0) {
      if (imported.some(({ added, changed }) => added + changed > 0))
        await print(`\`shenasctl imports undo ${shortId(id)}\` takes this import back.`);
      await print(`Imported ${total}.`);
    }
  }
  const faults = [...withStatus('failed').map(describeFailure), ...(error ? [error] : [])].map(printable);
  if (faults.length === 0) return;
  const heading = `${counted(faults.length, 'problem')} in this import:`;
  throw new ShenasError('invalid', (faults.length === 1 ? faults : [heading, ...faults]).join('\n  '));
}

/** The finished run, with the outcomes of all its pages. */
export async function follow(
  bus: Bus,
  id: string,
  report?: (outcome: FileOutcome) => Promise<void>,
): Promise<ImportRun> {
  const files: FileOutcome[] = [];
  const interrupted = interruption();
  for (let pollMs = firstPollMs; !interrupted.aborted; pollMs = Math.min(pollMs * 1.2, slowestPollMs)) {
    const run = await bus.call('ingestion.getImport', { id, offset: files.length });
    showProgress('');
    for (const outcome of run.files) await report?.(outcome);
    files.push(...run.files);
    if (run.state === 'done' && run.files.length === 0) return { ...run, files };
    const current = run.current ? ` ${Math.round(run.current.share * 100)}% ${run.current.file}` : '';
    showProgress(`${counted(run.filesDone, 'file')} done; ${run.state}${current}`);
    if (run.files.length === 0) await sleep(pollMs);
  }
  throw new ShenasError(
    'unavailable',
    'Interrupted. The import goes on in the background; `shenasctl down` ends it.',
  );
}

async function printOutcome(outcome: FileOutcome): Promise<void> {
  if (outcome.status !== 'imported') return;
  await printLines(importedToLines(outcome));
}
