import type { Bus } from '../../lib/bus.ts';
import type { Params, Result } from '../../lib/contracts/index.ts';
import { ShenasError } from '../../lib/errors.ts';
import type { History } from './history.ts';
import { assertNotStopped, listPipes } from './pipes/find-pipes.ts';
import { transformRowsOf } from './run-transforms.ts';

/** Safe to repeat, so an undo that a crash cut short is finished by the next. */
export async function undoImport(
  { id, dryRun }: Params<'ingestion.undoImport'>,
  { bus, history }: { bus: Pick<Bus, 'call'>; history: History },
): Promise<Result<'ingestion.undoImport'>> {
  const past = (await history.list()).find(({ run }) => run.id === id);
  if (past?.run.undoneAt) {
    const cure = 'Import its files again to have the rows back';
    throw new ShenasError('invalid', `The import ${id} is already undone. ${cure}.`);
  }
  // After an error, rows may have been stored that no outcome tells of.
  if (past && !past.run.error && past.run.files.every(({ status }) => status !== 'imported'))
    throw new ShenasError('invalid', `The import ${id} stored no file, so there is nothing to undo.`);
  const { installed, stopped } = await listPipes(bus);
  for (const { status, pipe } of past?.run.files ?? []) {
    if (status !== 'imported' || !pipe || installed.some(({ name }) => name === pipe)) continue;
    assertNotStopped(stopped, pipe);
    const cause = `Without the pipe ${pipe}, the metrics views would keep this import's rows`;
    throw new ShenasError('invalid', `${cause}. Run \`shenasctl pipe add ${pipe}\`, then undo it.`);
  }

  const { tables } = await bus.call('store.undo', { run: id, dryRun });
  if (dryRun) return { tables };
  const isUndone = (read: string): boolean => tables.some(({ table }) => table === `raw.${read}`);
  const pipes = installed.filter(({ transforms }) => transforms.some(({ reads }) => reads.some(isUndone)));
  const failure = await transformRowsOf(bus, pipes, 'undo');
  if (failure) throw new ShenasError('invalid', failure);
  if (past)
    await history.append({ ...past.run, undoneAt: new Date().toISOString() }, new Date(past.finishedAt));
  return { tables };
}
