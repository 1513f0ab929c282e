import { setTimeout as sleep } from 'node:timers/promises';
import type { Bus } from '../../../lib/bus.ts';
import type { FileOutcome, ImportRun } from '../../../lib/contracts/ingestion.ts';
import { ShenasError } from '../../../lib/errors.ts';
import { withTrace } from '../../../lib/trace.ts';
import type { ImportQueue } from '../import-queue.ts';
import { filePipesOf, listPipes } from '../pipes/find-pipes.ts';
import { checkZone } from '../time-zone.ts';
import type { FolderRecord, TriedFile } from './watch-list.ts';

export type Imports = Pick<ImportQueue, 'start' | 'get'>;

const pollMs = 250;
const errorCharacters = 1_500;

/** Refuses now what every import would refuse later, when nobody is looking. */
export async function checkOptions(
  bus: Pick<Bus, 'call'>,
  { pipe, timezone }: FolderRecord['options'],
): Promise<void> {
  if (timezone !== undefined) checkZone(timezone);
  if (pipe !== undefined) filePipesOf(await listPipes(bus), pipe);
}

/** The run once it is done, with the outcomes of all its pages. */
async function finishedImport(imports: Imports, id: string): Promise<ImportRun> {
  const files: FileOutcome[] = [];
  for (;;) {
    const run = await imports.get({ id, offset: files.length });
    files.push(...run.files);
    if (run.files.length > 0) continue;
    if (run.state === 'done') return { ...run, files };
    await sleep(pollMs);
  }
}

/** Imports the files in one run. Throws when the run as a whole fails, since any file may then be unfinished. */
export async function importFiles(
  imports: Imports,
  files: [path: string, stamp: string][],
  options: FolderRecord['options'],
): Promise<Record<string, TriedFile>> {
  const inputs = files.map(([path]) => ({ path, name: path, upload: false }));
  const { id } = await withTrace(() => imports.start({ inputs, options }));
  const run = await finishedImport(imports, id);
  if (run.error !== null) throw new ShenasError('unavailable', run.error);
  return Object.fromEntries(
    files.map(([path, stamp]) => {
      // What is inside an archive is named after it.
      const own = run.files.filter(({ file }) => file === path || file.startsWith(`${path}/`));
      return [path, { stamp, ...outcomesToResult(own) }];
    }),
  );
}

function outcomesToResult(outcomes: FileOutcome[]): Omit<TriedFile, 'stamp'> {
  const failures = outcomes.filter((outcome) => outcome.status === 'failed' && !isCompanion(outcome));
  const [first] = failures;
  if (!first)
    return { status: outcomes.some(({ status }) => status === 'imported') ? 'imported' : 'skipped' };
  const more = failures.length > 1 ? ` ${failures.length - 1} more in the same archive failed.` : '';
  return {
    status: 'failed',
    error: `${first.error?.slice(0, errorCharacters)}${more}`,
    option: first.option,
  };
}

/** An import refuses such a file when it is named, but here it only landed with the rest of its export. */
function isCompanion({ error }: FileOutcome): boolean {
  return error?.includes('exports but holds nothing to import') ?? false;
}
