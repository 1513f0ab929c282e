import { randomUUID } from 'node:crypto';
import { mkdir, rm } from 'node:fs/promises';
import { isAbsolute, join } from 'node:path';
import type { Params, Result } from '../../lib/contracts/index.ts';
import type { FileOutcome, ImportRun } from '../../lib/contracts/ingestion.ts';
import { explainFullDisk, messageOf, ShenasError } from '../../lib/errors.ts';
import { isStaged } from '../../lib/home.ts';
import { createSerial } from '../../lib/serial.ts';
import type { ServiceContext } from '../../lib/service.ts';
import { inSpan } from '../../lib/trace.ts';
import { historyIn } from './history.ts';
import { summarise } from './import-summary.ts';
import { undoImport } from './import-undo.ts';
import { filePipesOf, listPipes } from './pipes/find-pipes.ts';
import { runImport, type ImportRequest } from './run-import.ts';
import { checkZone } from './time-zone.ts';

export interface ImportQueue {
  start(request: ImportRequest): Promise<{ id: string }>;
  get(params: Params<'ingestion.getImport'>): Promise<ImportRun>;
  list(params: Params<'ingestion.listImports'>): Promise<Result<'ingestion.listImports'>>;
  undo(params: Params<'ingestion.undoImport'>): Promise<Result<'ingestion.undoImport'>>;
  stop(): Promise<void>;
}

const finishedRunsInMemory = 10;
/** Well below what one bus message can carry. */
const pageCharacters = 128 * 1024;
const stopWaitMs = 2_000;
const cutShort =
  'shenas stopped during this import, and some of its files may have come in. Import it again, or undo it.';

/** Runs imports one at a time in the background, and tells how each is going. */
export async function createImportQueue(
  { home, bus, log }: ServiceContext,
  onChange?: () => void,
): Promise<ImportQueue> {
  const runs = new Map<string, ImportRun>();
  const history = historyIn(home.state);
  const serial = createSerial();
  const unreliable = new Set<string>();
  const stopping = new AbortController();
  const workRoot = join(home.staging, 'ingestion');
  await rm(workRoot, { recursive: true, force: true });

  async function removeUploads({ inputs }: ImportRequest): Promise<void> {
    for (const { path, upload } of inputs)
      if (upload && isStaged(home, path)) await rm(path, { force: true });
  }

  async function check({ inputs, options, dryRun }: ImportRequest): Promise<ImportRequest> {
    for (const { path, upload } of inputs) {
      if (!isAbsolute(path)) throw new ShenasError('invalid', `${path} is relative. Give an absolute path.`);
      if (upload && !isStaged(home, path)) {
        throw new ShenasError('invalid', `${path} is not an upload. Put it under ${home.staging} first.`);
      }
    }
    if (options.pipe !== undefined) filePipesOf(await listPipes(bus), options.pipe);
    const timezone = options.timezone === undefined ? undefined : checkZone(options.timezone);
    return { inputs, dryRun, options: { ...options, timezone, currency: options.currency?.toUpperCase() } };
  }

  function underWay(): string[] {
    return [...runs.values()].filter(({ state }) => state !== 'done').map(({ id }) => id);
  }

  async function remember(run: ImportRun): Promise<void> {
    if (!run.dryRun) await history.append(run, new Date());
  }

  async function execute(run: ImportRun, request: ImportRequest): Promise<void> {
    const workFolder = join(workRoot, run.id);
    try {
      await mkdir(workFolder, { recursive: true });
      // Ahead of the first write, so that what a crash leaves can be found and undone.
      await remember({ ...run, state: 'done', error: cutShort });
      await inSpan('import', () =>
        runImport(run, request, { bus, workFolder, home, unreliable, signal: stopping.signal }),
      );
    } catch (thrown) {
      const error = explainFullDisk(thrown);
      log.error({ run: run.id, err: error }, 'import failed');
      const cure = 'See `shenasctl logs ingestion`, then import again.';
      run.error =
        error instanceof ShenasError ? error.message : `The import failed: ${messageOf(error)}. ${cure}`;
    }
    const finished: ImportRun = { ...run, state: 'done', current: null };
    const tidying = await Promise.allSettled([
      rm(workFolder, { recursive: true, force: true }),
      removeUploads(request),
      remember(finished),
    ]);
    for (const step of tidying) {
      if (step.status === 'rejected') log.error({ run: run.id, err: step.reason }, 'could not tidy up');
    }
    runs.set(run.id, finished);
    const done = [...runs.values()].filter(({ state }) => state === 'done');
    for (const { id } of done.slice(0, -finishedRunsInMemory)) runs.delete(id);
    log.info({ run: run.id, files: run.filesDone }, 'import done');
    onChange?.();
  }

  return {
    async start(request) {
      const checked = await check(request).catch(async (error: unknown) => {
        await removeUploads(request);
        throw error;
      });
      const id = randomUUID();
      const run: ImportRun = {
        id,
        state: 'waiting',
        current: null,
        filesDone: 0,
        notes: [],
        files: [],
        error: null,
        inputs: checked.inputs.map(({ name }) => name),
        ...(checked.dryRun && { dryRun: true }),
      };
      runs.set(id, run);
      void serial(() => execute(run, checked));
      return { id };
    },

    async get({ id, offset }) {
      const run = runs.get(id) ?? (await history.find(id));
      if (run) return { ...run, files: pageOf(run.files, offset) };
      const cure = 'A restart may have cut it short. Import again: nothing comes in twice.';
      throw new ShenasError('not-found', `No import has the id ${id}. ${cure}`);
    },

    async list({ limit }) {
      // A run under way is in the history as cut short. One may start or end while that is read.
      const before = underWay();
      const past = await history.list();
      const hidden = new Set([...before, ...underWay()]);
      return {
        runs: past
          .filter(({ run }) => !hidden.has(run.id))
          .slice(0, limit)
          .map(summarise),
      };
    },

    undo: (params) =>
      serial(async () => {
        stopping.signal.throwIfAborted();
        const report = await undoImport(params, { bus, history });
        // The history now knows more than the copy in memory.
        if (!params.dryRun) runs.delete(params.id);
        onChange?.();
        return report;
      }),

    async stop() {
      const message = 'shenas stopped during the import. Start it and import again: nothing comes in twice.';
      stopping.abort(new ShenasError('unavailable', message));
      // A long write need not be waited for: the store finishes it whole or not at all.
      await Promise.race([
        serial(async () => undefined),
        new Promise((done) => setTimeout(done, stopWaitMs).unref()),
      ]);
    },
  };
}

function pageOf(outcomes: FileOutcome[], offset: number): FileOutcome[] {
  let end = offset;
  for (let characters = 0; end < outcomes.length && characters < pageCharacters; end++) {
    characters += JSON.stringify(outcomes[end]).length;
  }
  return outcomes.slice(offset, end);
}
