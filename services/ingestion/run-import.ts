import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { Bus } from '../../lib/bus.ts';
import type { Params } from '../../lib/contracts/index.ts';
import type { FileOutcome, ImportRun } from '../../lib/contracts/ingestion.ts';
import type { Plugin } from '../../lib/contracts/plugin-manager.ts';
import { ShenasError } from '../../lib/errors.ts';
import type { Home } from '../../lib/home.ts';
import { InputError } from '../../lib/sdk/input-error.ts';
import type { FoundFile } from './files/found.ts';
import { walk } from './files/walk.ts';
import { failed, skipped } from './outcomes.ts';
import { accessFor } from './pipes/access.ts';
import { assertNotStopped, describeStopped, filePipesOf, listPipes } from './pipes/find-pipes.ts';
import { createRecogniser } from './pipes/recogniser.ts';
import { vaultIn } from './pipes/vault.ts';
import { createRawWriter } from './raw-writer.ts';
import { transformRowsOf } from './run-transforms.ts';
import { importLimits } from './sandbox/limits.ts';
import { createSandbox } from './sandbox/sandbox.ts';
import type { StagedBatch } from './sandbox/serve-run.ts';
import { personalZone } from './time-zone.ts';

export type ImportRequest = Params<'ingestion.startImport'>;

export interface RunSurroundings {
  bus: Pick<Bus, 'call'>;
  /** Under staging, and this run's alone. */
  workFolder: string;
  home: Home;
  /** The pipes that failed to answer about a file in an earlier run. */
  unreliable: Set<string>;
  signal: AbortSignal;
}

/** Imports every input, keeping `run` up to date. A file comes in whole or not at all. */
export async function runImport(
  run: ImportRun,
  { inputs, options: { pipe: forcedPipe, ...given } }: ImportRequest,
  { bus, workFolder, home, unreliable, signal }: RunSurroundings,
): Promise<void> {
  signal.throwIfAborted();
  run.state = 'reading';
  const note = (message: string): void => void (run.notes.includes(message) || run.notes.push(message));
  const [pipes, zone] = await Promise.all([listPipes(bus), personalZone(bus)]);
  const options = { ...given, timezone: given.timezone ?? zone.name };
  const sandbox = createSandbox(importLimits, signal);
  const vault = vaultIn(home);
  const unasked = pipes.stopped.filter(({ name }) => !pipes.offered.some((pipe) => pipe.name === name));
  const recognise = createRecogniser(sandbox, filePipesOf(pipes, forcedPipe), {
    forced: forcedPipe !== undefined,
    note,
    unreliable,
    stopped: unasked.map(describeStopped),
  });
  const writeRaw = createRawWriter(bus, { run: run.id, zone, note, pipes, stateFolder: home.state });
  const used = new Set<Plugin>();

  async function readAndStore(file: FoundFile, pipe: Plugin): Promise<FileOutcome> {
    const current = { file: file.name, share: 0 };
    run.current = current;
    const folder = join(workFolder, 'rows');
    try {
      const access = accessFor(pipe, vault);
      const batches: StagedBatch[] = [];
      const notes = new Set<string>();
      const leftOut = await sandbox.run(pipe, {
        access,
        timezone: options.timezone,
        file: { ...(await file.onDisk()), name: file.baseName, options },
        folder,
        onBatch: (batch) => void batches.push(batch),
        onNote: (text) => notes.add(text),
        onProgress: (share) => (current.share = share),
      });
      current.share = 1;
      run.state = 'storing';
      const reports = await writeRaw(pipe, batches);
      const added = reports.reduce((sum, report) => sum + report.added, 0);
      const changed = reports.reduce((sum, report) => sum + report.changed + report.deleted, 0);
      used.add(pipe);
      if (given.timezone === undefined) {
        note(`Took the time zone ${zone.name} where a file gives none; --timezone names another.`);
      }
      return {
        file: file.name,
        status: 'imported',
        pipe: pipe.name,
        added,
        changed,
        notes: [...notes],
        ...(leftOut.length > 0 && { skipped: leftOut }),
      };
    } finally {
      run.state = 'reading';
      await rm(folder, { recursive: true, force: true });
    }
  }

  async function importFile(file: FoundFile): Promise<FileOutcome> {
    let pipe: Plugin | undefined;
    try {
      const verdict = await recognise(file);
      pipe = verdict.pipe;
      if (!verdict.companion) {
        assertNotStopped(pipes.stopped, pipe.name);
        return await readAndStore(file, pipe);
      }
      const what = `comes with ${pipe.title} exports but holds nothing to import`;
      if (file.namedDirectly)
        throw new InputError(`It ${what}`, 'Import the whole export, as its zip or folder');
      return skipped(file.name, `It ${what}.`);
    } catch (error) {
      signal.throwIfAborted();
      // With a service away, every later file would fail in the same way.
      if (error instanceof ShenasError && error.kind === 'unavailable') throw error;
      return { ...failed(file.name, error), pipe: pipe?.name };
    }
  }

  function record(outcome: FileOutcome): void {
    run.filesDone = run.files.push(outcome);
  }

  // Another pipe may take a file that was meant for one of these.
  if (forcedPipe === undefined) for (const pipe of unasked) note(describeStopped(pipe));
  try {
    for (const input of inputs) {
      const first = run.files.length;
      for await (const found of walk(input, { workFolder, homeFolder: home.root, signal })) {
        signal.throwIfAborted();
        record('status' in found ? found : await importFile(found));
      }
      if (run.files.slice(first).every(({ status }) => status === 'skipped')) {
        record(
          failed(
            input.name,
            new InputError('It holds nothing to import', 'Check that it is the right export'),
          ),
        );
      }
    }
  } finally {
    await sandbox.close();
    run.current = null;
    // Also after a failure, so that the files that did come in can be queried.
    if (used.size > 0 && !signal.aborted) {
      run.state = 'transforming';
      run.error = await transformRowsOf(bus, [...used], 'import');
    }
  }
}
