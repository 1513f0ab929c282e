import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { Bus } from '../../lib/bus.ts';
import type { Params } from '../../lib/contracts/index.ts';
import type { FileOutcome, ImportRun } from '../../lib/contracts/ingestion.ts';
import type { Plugin } from '../../lib/contracts/plugin-manager.ts';
import { ShenasError } from '../../lib/errors.ts';
import { InputError } from '../../lib/sdk/input-error.ts';
import type { FoundFile } from './files/found.ts';
import { walk } from './files/walk.ts';
import { failed, skipped } from './outcomes.ts';
import { findPipes } from './pipes/find-pipes.ts';
import { createPipeProcess } from './pipes/pipe-process.ts';
import { createRecogniser } from './pipes/recogniser.ts';
import { createRawWriter } from './raw-writer.ts';
import { personalZone } from './time-zone.ts';

export type ImportRequest = Params<'ingestion.startImport'>;

export interface RunSurroundings {
  bus: Pick<Bus, 'call'>;
  /** Under staging, and this run's alone. */
  workFolder: string;
  homeFolder: string;
  signal: AbortSignal;
}

/** Imports every input, keeping `run` up to date. A file comes in whole or not at all. */
export async function runImport(
  run: ImportRun,
  { inputs, options: { pipe: forcedPipe, ...given } }: ImportRequest,
  { bus, workFolder, homeFolder, signal }: RunSurroundings,
): Promise<void> {
  signal.throwIfAborted();
  run.state = 'reading';
  const note = (message: string): void => void (run.notes.includes(message) || run.notes.push(message));
  const [pipes, zone] = await Promise.all([findPipes(bus, forcedPipe), personalZone(bus)]);
  const options = { ...given, timezone: given.timezone ?? zone.name };
  const pipeProcess = createPipeProcess({ signal });
  const recognise = createRecogniser(pipeProcess, pipes, { forced: forcedPipe !== undefined, note });
  const writeRaw = createRawWriter(bus, { run: run.id, zone, note });
  const used = new Set<Plugin>();

  async function readAndStore(file: FoundFile, pipe: Plugin): Promise<FileOutcome> {
    const current = { file: file.name, share: 0 };
    run.current = current;
    const folder = join(workFolder, 'rows');
    try {
      const request = { file: { ...(await file.onDisk()), name: file.baseName }, options, folder };
      const { resources, notes } = await pipeProcess.read(pipe, request, (share) => (current.share = share));
      current.share = 1;
      run.state = 'storing';
      const counts = await writeRaw(pipe, resources, folder);
      used.add(pipe);
      if (given.timezone === undefined) {
        note(`Took the time zone ${zone.name} where a file gives none; --timezone names another.`);
      }
      return { file: file.name, status: 'imported', pipe: pipe.name, ...counts, notes };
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
      if (!verdict.companion) return await readAndStore(file, pipe);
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

  try {
    for (const input of inputs) {
      const first = run.files.length;
      for await (const found of walk(input, { workFolder, homeFolder, signal })) {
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
    await pipeProcess.close();
    run.current = null;
    // Also after a failure, so that the files that did come in can be queried.
    if (used.size > 0 && !signal.aborted) {
      run.state = 'transforming';
      run.error = await transform(bus, [...used]);
    }
  }
}

/** What went wrong for these pipes and their schemas. Other plugins' faults are not this import's. */
async function transform(bus: Pick<Bus, 'call'>, pipes: Plugin[]): Promise<string | null> {
  const concerned = new Set(pipes.flatMap((pipe) => [pipe, ...pipe.requires]).map(({ name }) => name));
  const { failures } = await bus.call('transforms.run', {});
  const faults = failures.filter(({ plugin }) => concerned.has(plugin));
  if (faults.length === 0) return null;
  const causes = faults.map(({ plugin, message }) => `${plugin}: ${message}`).join('; ');
  return `The raw rows are stored, but did not reach the metrics views (${causes}). Update that plugin and import again.`;
}
