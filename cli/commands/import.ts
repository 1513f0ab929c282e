import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Bus } from '../../lib/bus.ts';
import type { Input } from '../../lib/contracts/index.ts';
import type { FileOutcome, ImportRun } from '../../lib/contracts/ingestion.ts';
import { ShenasError } from '../../lib/errors.ts';
import type { JsonOption } from '../arguments.ts';
import { withStack } from '../connect.ts';
import { interruption } from '../interrupt.ts';
import { counted, print, printable, printJson, showProgress } from '../output.ts';
import { skippedToLines } from './skipped-text.ts';

type ImportOptions = Input<'ingestion.startImport'>['options'];

const firstPollMs = 30;
const slowestPollMs = 400;

export async function importPaths(
  paths: string[],
  { json, ...options }: ImportOptions & JsonOption,
): Promise<void> {
  // An unset shell variable would otherwise import the whole working folder.
  if (paths.includes(''))
    throw new ShenasError('invalid', 'A path is empty. Name a file, a folder or a zip.');
  const inputs = paths.map((path) => ({ path: resolve(path), name: path.replace(/(?<=.)\/+$/, '') }));
  const { files, notes, error } = await withStack(async (bus) => {
    const { id } = await bus.call('ingestion.startImport', { inputs, options });
    return follow(bus, id, json ? async () => undefined : printOutcome);
  });
  const withStatus = (wanted: FileOutcome['status']): FileOutcome[] =>
    files.filter(({ status }) => status === wanted);
  const imported = withStatus('imported');
  if (json) await printJson({ files, notes, error });
  else {
    for (const note of notes) await print(note);
    // Counted and not listed: one export can hold thousands of route files.
    const skipped = withStatus('skipped').length;
    if (skipped > 0)
      await print(`Skipped ${counted(skipped, 'file')} with nothing to import; --json lists them.`);
    if (imported.length > 0)
      await print(`Imported ${counted(imported.length, 'file')}: ${rowCounts(imported)}.`);
  }
  const faults = [...withStatus('failed').map(describeFailure), ...(error ? [error] : [])].map(printable);
  if (faults.length === 0) return;
  const heading = `${counted(faults.length, 'problem')} in this import:`;
  throw new ShenasError('invalid', (faults.length === 1 ? faults : [heading, ...faults]).join('\n  '));
}

/** The finished run, with the outcomes of all its pages. */
async function follow(
  bus: Bus,
  id: string,
  report: (outcome: FileOutcome) => Promise<void>,
): Promise<ImportRun> {
  const files: FileOutcome[] = [];
  const interrupted = interruption();
  for (let pollMs = firstPollMs; !interrupted.aborted; pollMs = Math.min(pollMs * 1.2, slowestPollMs)) {
    const run = await bus.call('ingestion.getImport', { id, offset: files.length });
    showProgress('');
    for (const outcome of run.files) await report(outcome);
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
  await print(`${outcome.file}: ${rowCounts([outcome])} (${outcome.pipe})`);
  for (const note of [...skippedToLines(outcome.skipped), ...outcome.notes]) await print(`  ${note}`);
}

function rowCounts(outcomes: FileOutcome[]): string {
  const added = outcomes.reduce((sum, outcome) => sum + outcome.added, 0);
  const changed = outcomes.reduce((sum, outcome) => sum + outcome.changed, 0);
  return added + changed === 0
    ? 'nothing new'
    : `${counted(added, 'row')} added, ${changed.toLocaleString('en')} changed`;
}

function describeFailure({ file, error = 'it could not be read.', option }: FileOutcome): string {
  const named = error.includes(file) ? error : `${file}: ${error}`;
  const flag = option && `--${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
  return flag && !named.includes(flag) ? `${named} (use ${flag})` : named;
}
