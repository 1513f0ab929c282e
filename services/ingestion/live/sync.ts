import { hash, randomUUID } from 'node:crypto';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import type { Bus } from '../../../lib/bus.ts';
import type { SyncReport } from '../../../lib/contracts/pipes.ts';
import type { Plugin } from '../../../lib/contracts/plugin-manager.ts';
import { ShenasError } from '../../../lib/errors.ts';
import type { Home } from '../../../lib/home.ts';
import { InputError } from '../../../lib/sdk/input-error.ts';
import { countSkipped, type Skipped } from '../../../lib/sdk/runtime/skips.ts';
import { reasonByFate } from '../import-counts.ts';
import { accessFor } from '../pipes/access.ts';
import { listPipes } from '../pipes/find-pipes.ts';
import { pipeRecordsIn, type PipeRecords } from '../pipes/records.ts';
import type { Vault } from '../pipes/vault.ts';
import { createRawWriter } from '../raw-writer.ts';
import { transformRowsOf } from '../run-transforms.ts';
import { syncLimits } from '../sandbox/limits.ts';
import { bookmark } from '../sandbox/protocol.ts';
import { createSandbox } from '../sandbox/sandbox.ts';
import type { StagedBatch } from '../sandbox/serve-run.ts';
import { personalZone } from '../time-zone.ts';
import { SyncFailure } from './sync-failure.ts';

const progress = z.object({
  /** A digest of the settings. Other settings may mean another account or an earlier start. */
  settings: z.string(),
  bookmarks: z.record(z.string(), bookmark),
});
type Progress = z.infer<typeof progress>;

export function progressIn(home: Pick<Home, 'state'>): PipeRecords<Progress> {
  return pipeRecordsIn(join(home.state, 'pipes'), progress);
}

export interface SyncSurroundings {
  bus: Pick<Bus, 'call'>;
  home: Home;
  vault: Vault;
  signal: AbortSignal;
}

const maxBookmarkCharacters = 4 * 2 ** 20;

/** One run of a live pipe. Each batch goes into the log before its bookmark moves, so a crash only repeats work. */
export async function syncPipe(
  pipe: Plugin,
  { full }: { full: boolean },
  { bus, home, vault, signal }: SyncSurroundings,
): Promise<SyncReport> {
  const access = accessFor(pipe, vault);
  const records = progressIn(home);
  const settings = hash('sha256', JSON.stringify(Object.entries(access.settings).sort()));
  const before = full ? null : records.read(pipe);
  const bookmarks = before?.settings === settings ? before.bookmarks : {};

  const run = randomUUID();
  const folder = join(home.staging, 'ingestion', run);
  const report: SyncReport = { resources: [], notes: [] };
  const note = (text: string): void => void (report.notes.includes(text) || report.notes.push(text));
  const [zone, pipes] = await Promise.all([personalZone(bus), listPipes(bus)]);
  const writeRaw = createRawWriter(bus, { run, zone, note, pipes, stateFolder: home.state });

  let forgottenRows = 0;

  function reportSkipped(byPipe: Skipped[]): void {
    const skipped = byPipe.map(({ reason, rows }) => ({ reason: access.redactor.text(reason), rows }));
    countSkipped(skipped, reasonByFate.forgotten, forgottenRows);
    if (skipped.length > 0) report.skipped = skipped;
  }

  async function onBatch(batch: StagedBatch): Promise<void> {
    const written = await writeRaw(pipe, [batch]);
    await rm(batch.stagedFile);
    signal.throwIfAborted();
    bookmarks[batch.name] = batch.bookmark;
    if (JSON.stringify(bookmarks).length > maxBookmarkCharacters) {
      throw new ShenasError(
        'limit',
        `The ${pipe.name} pipe keeps more than 4 MB of state. Report this to its author.`,
      );
    }
    records.write(pipe, { settings, bookmarks });
    for (const { forgotten = 0, ...counts } of written) {
      forgottenRows += forgotten;
      const sum = report.resources.find(({ name }) => name === batch.name);
      if (!sum) report.resources.push({ name: batch.name, ...counts });
      else for (const kind of ['added', 'changed', 'deleted'] as const) sum[kind] += counts[kind];
    }
    // Now, since the run may yet fail, and the next starts past these rows.
    reportSkipped(batch.skipped ?? []);
  }

  const sandbox = createSandbox(syncLimits, signal);
  try {
    const job = { access, timezone: zone.name, bookmarks, folder, onBatch, onNote: note };
    reportSkipped(await sandbox.run(pipe, job));
  } catch (error) {
    // What did come in can be queried.
    if (report.resources.length > 0 && !signal.aborted) await transformRowsOf(bus, [pipe], 'sync');
    if (error instanceof ShenasError) throw new SyncFailure(error.kind, error.message, report);
    if (!(error instanceof InputError)) throw error;
    const kept = report.resources.length > 0 ? ' The rows that were stored before this are kept.' : '';
    throw new SyncFailure('invalid', error.message + kept, report, error.option === 'credentials');
  } finally {
    await sandbox.close();
    await rm(folder, { recursive: true, force: true });
  }
  const failure = await transformRowsOf(bus, [pipe], 'sync');
  if (failure) throw new SyncFailure('invalid', access.redactor.text(failure), report);
  return report;
}
