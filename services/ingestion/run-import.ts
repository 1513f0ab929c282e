import { createHash, randomUUID } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { mkdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import type { Bus } from '../../lib/bus.ts';
import type { Params } from '../../lib/contracts/index.ts';
import type { FileOutcome, ImportRun } from '../../lib/contracts/ingestion.ts';
import type { Plugin } from '../../lib/contracts/plugin-manager.ts';
import type { Home } from '../../lib/home.ts';
import { InputError } from '../../lib/sdk/input-error.ts';
import type { ImportOptions } from '../../lib/sdk/import-options.ts';
import type { Skipped } from '../../lib/sdk/runtime/skips.ts';
import { withRememberedAnswers } from './answers.ts';
import type { FoundFile } from './files/found.ts';
import { walk } from './files/walk.ts';
import { countRowsOf } from './import-counts.ts';
import { createGroups, isOutage, type ReadFile } from './import-groups.ts';
import { createOutcomeList, type Settle } from './import-outcome-list.ts';
import { failed, skipped } from './outcomes.ts';
import { accessFor } from './pipes/access.ts';
import { assertNotStopped, describeStopped, filePipesOf, listPipes } from './pipes/find-pipes.ts';
import { createRecogniser, headFor } from './pipes/recogniser.ts';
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

interface StagedFile extends ReadFile {
  name: string;
  folder: string;
  notes: string[];
  leftOut: Skipped[];
}

/** Imports every input, keeping `run` up to date. A file comes in whole or not at all. */
export async function runImport(
  run: ImportRun,
  { inputs, options: { pipe: forcedPipe, ...given }, dryRun = false }: ImportRequest,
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
  const rehearsalFolder = dryRun ? join(workFolder, 'rehearsal') : undefined;
  if (rehearsalFolder) await mkdir(rehearsalFolder);
  const stateFolder = home.state;
  const writeRaw = createRawWriter(bus, {
    run: run.id,
    zone,
    note,
    pipes,
    stateFolder,
    receipt: true,
    rehearsalFolder,
  });
  const used = new Set<Plugin>();
  const outcomes = createOutcomeList(run);
  const groups = createGroups<StagedFile & { settle: Settle }>({
    async store(files, batches) {
      signal.throwIfAborted();
      const { pipe } = files[0] as StagedFile;
      run.state = 'storing';
      const reports = await writeRaw(pipe, batches).finally(() => (run.state = 'reading'));
      used.add(pipe);
      if (given.timezone === undefined) {
        note(`Took the time zone ${zone.name} where a file gives none; --timezone names another.`);
      }
      for (const file of files) {
        const counts = countRowsOf(file, { batches, reports });
        file.settle({ file: file.name, status: 'imported', pipe: pipe.name, ...counts, notes: file.notes });
        await discard(file.folder);
      }
    },
    async onRefused({ name, pipe, folder, settle }, error) {
      settle({ ...failed(name, error), pipe: pipe.name });
      await discard(folder);
    },
  });

  async function stage(file: FoundFile, pipe: Plugin, answers: ImportOptions): Promise<StagedFile> {
    const current = { file: file.name, share: 0 };
    run.current = current;
    const folder = join(workFolder, `rows-${randomUUID()}`);
    const batches: StagedBatch[] = [];
    const notes = new Set<string>();
    try {
      const opened = await file.open();
      const running = sandbox.run(pipe, {
        access: accessFor(pipe, vault),
        timezone: answers.timezone,
        file: { bytes: opened, name: file.baseName, options: answers },
        folder,
        onBatch: (batch) => void batches.push(batch),
        onNote: (text) => notes.add(text),
        onProgress: (share) => (current.share = share),
      });
      // Damage that shows at the close also explains whatever the pipe made of it.
      const leftOut = await running.finally(() => opened.close());
      current.share = 1;
      let bytes = 0;
      for (const { stagedFile } of batches) bytes += (await stat(stagedFile)).size;
      return { name: file.name, pipe, folder, batches, bytes, notes: [...notes], leftOut };
    } catch (error) {
      await discard(folder);
      throw error;
    }
  }

  async function read(file: FoundFile, pipe: Plugin): Promise<StagedFile> {
    const notes: string[] = [];
    const staged = await withRememberedAnswers(
      { stateFolder, pipeName: pipe.name, options, remember: !dryRun, note: (text) => void notes.push(text) },
      {
        shape: async () => sandbox.shapeOf(pipe, { name: file.baseName, head: await headFor(pipe, file) }),
        read: (answers) => stage(file, pipe, answers),
        digest: ({ batches }) => digestOf(batches),
        discard: ({ folder }) => discard(folder),
      },
    );
    return { ...staged, notes: [...notes, ...staged.notes] };
  }

  async function readOrSettle(file: FoundFile): Promise<StagedFile | FileOutcome> {
    let pipe: Plugin | undefined;
    try {
      const verdict = await recognise(file);
      pipe = verdict.pipe;
      if (!verdict.companion) {
        assertNotStopped(pipes.stopped, pipe.name);
        return await read(file, pipe);
      }
      const what = `comes with ${pipe.title} exports but holds nothing to import`;
      if (file.namedDirectly)
        throw new InputError(`It ${what}`, 'Import the whole export, as its zip or folder');
      return skipped(file.name, `It ${what}.`);
    } catch (error) {
      signal.throwIfAborted();
      if (isOutage(error)) throw error;
      return { ...failed(file.name, error), pipe: pipe?.name };
    }
  }

  // Another pipe may take a file that was meant for one of these.
  if (forcedPipe === undefined) for (const pipe of unasked) note(describeStopped(pipe));
  try {
    for (const input of inputs) {
      let holdsNothing = true;
      for await (const found of walk(input, { workFolder, homeFolder: home.root, signal })) {
        signal.throwIfAborted();
        const result = 'status' in found ? found : await readOrSettle(found);
        holdsNothing &&= 'status' in result && result.status === 'skipped';
        if ('status' in result) outcomes.add(result);
        else await groups.add({ ...result, settle: outcomes.reserve() });
      }
      if (holdsNothing) {
        const error = new InputError('It holds nothing to import', 'Check that it is the right export');
        outcomes.add(failed(input.name, error));
      }
    }
    await groups.flush();
  } finally {
    outcomes.close();
    await sandbox.close();
    run.current = null;
    // Also after a failure, so that the files that did come in can be queried.
    if (used.size > 0 && !dryRun && !signal.aborted) {
      run.state = 'transforming';
      run.error = await transformRowsOf(bus, [...used], 'import');
    }
  }
}

function discard(folder: string): Promise<void> {
  return rm(folder, { recursive: true, force: true });
}

async function digestOf(batches: StagedBatch[]): Promise<string> {
  const hash = createHash('sha256');
  for (const { stagedFile } of batches)
    for await (const chunk of createReadStream(stagedFile)) hash.update(chunk);
  return hash.digest('hex');
}
