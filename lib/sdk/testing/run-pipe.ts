import { AsyncLocalStorage } from 'node:async_hooks';
import type { Credentials, FilePipe, ImportOptions, InputFile, Pipe, PipeContext } from '../pipe.ts';
import type { Recognition, Resource } from '../pipe.ts';
import { runResources, type Batch, type Bookmark } from '../runtime/run-resources.ts';
import { countSkipped, type Skipped } from '../runtime/skips.ts';
import type { SignInStep } from '../sign-in.ts';
import { responderToFetch, type Responder } from './fake-fetch.ts';
import { filesToFolder, type TestFolder } from './memory-folder.ts';
import { applyBatch, type Tables } from './memory-tables.ts';

export interface PipeTest {
  credentials?: Credentials;
  /** The harness reads no manifest, so give the defaults too. */
  settings?: Record<string, string>;
  timezone?: string;
  /** Stands in for the network, as the context's `fetch` and as the global one. */
  fetch?: Responder;
  /** The files of each setting of type `folder`. */
  folders?: Record<string, TestFolder>;
  /** By resource, as an earlier run returned it. */
  state?: Record<string, Bookmark>;
  /** An earlier run to go on from, with its tables, state and credentials. */
  after?: PipeResult;
}

export interface PipeResult extends Tables {
  notes: string[];
  skipped: Skipped[];
  state: Record<string, Bookmark>;
  /** With what the pipe saved. */
  credentials: Credentials;
  requests: Request[];
}

export interface TestFile {
  name: string;
  bytes: string | Uint8Array;
  /** Small chunks show faults at their edges. Default 65,536. */
  chunkSize?: number;
}

/** One sync of a live pipe, in this process and with no sandbox. */
export function runPipe<Client>(pipe: Pipe<Client>, test: PipeTest = {}): Promise<PipeResult> {
  return run('live', test, async (credentials, context) =>
    pipe.resources(await pipe.buildClient(credentials, context)),
  );
}

/** One step of a sign-in. Give the step before as `after` to answer its question. */
export function runSignIn(
  pipe: Pick<Pipe, 'signIn'>,
  answers: Credentials,
  test: Pick<PipeTest, 'settings' | 'timezone' | 'fetch'> & { after?: SignInStep } = {},
): Promise<SignInStep> {
  const { settings = {}, timezone = 'UTC', after } = test;
  const fetch = fetchOf(test.fetch, []);
  const state = after && 'ask' in after ? (after.state ?? {}) : undefined;
  return withGlobalFetch(fetch, async () => {
    if (!pipe.signIn) throw new Error('The pipe has no signIn.');
    return pipe.signIn(answers, { settings, timezone, fetch, state });
  });
}

/** One import. The pipe reads the file whatever it makes of its head, as with `--pipe`. */
export async function runFilePipe<Client>(
  pipe: FilePipe<Client>,
  file: TestFile,
  test: PipeTest & { options?: Partial<ImportOptions> } = {},
): Promise<PipeResult & { recognised: Recognition }> {
  const input = testFileToInput(file);
  const recognised = pipe.recognises({ name: file.name, head: (await input.bytes()).subarray(0, 65_536) });
  const timezone = test.options?.timezone ?? test.timezone ?? 'UTC';
  const options = { ...test.options, timezone };
  const result = await run('files', { ...test, timezone }, async (credentials, context) =>
    pipe.resources(await pipe.buildClient(credentials, { ...context, file: input, options })),
  );
  return { ...result, recognised };
}

async function run(
  input: 'files' | 'live',
  { after, settings = {}, timezone = 'UTC', ...test }: PipeTest,
  resourcesOf: (credentials: Credentials, context: PipeContext) => Promise<Resource[]>,
): Promise<PipeResult> {
  const result: PipeResult = {
    tables: { ...after?.tables },
    shapes: { ...after?.shapes },
    notes: [],
    skipped: [],
    state: { ...(test.state ?? after?.state) },
    credentials: { ...(test.credentials ?? after?.credentials) },
    requests: [],
  };
  const note = (message: string): void => void (result.notes.includes(message) || result.notes.push(message));
  const skip = (reason: string, rows?: number): void => countSkipped(result.skipped, reason, rows);
  const fetch = fetchOf(test.fetch, result.requests);
  const folder: PipeContext['folder'] = (setting) => {
    const files = test.folders?.[setting];
    if (!files) throw new Error(`The pipe opened its folder ${setting}. Give the test \`folders\` with it.`);
    return filesToFolder(files);
  };
  async function saveCredentials(changed: Credentials): Promise<void> {
    const all = Object.entries({ ...result.credentials, ...changed });
    result.credentials = Object.fromEntries(all.filter(([, value]) => value !== ''));
  }
  let lines = '';
  async function batch(ended: Batch): Promise<void> {
    applyBatch(result, ended, lines);
    lines = '';
    if (input === 'live') result.state[ended.name] = ended.bookmark;
  }

  await withGlobalFetch(fetch, async () => {
    const context = { settings, timezone, fetch, folder, note, skip, saveCredentials };
    const resources = await resourcesOf({ ...result.credentials }, context);
    const sink = { rows: (more: string) => void (lines += more), batch, note };
    await runResources(resources, sink, { input, bookmarks: { ...result.state } });
  });
  return result;
}

const fetchOfRun = new AsyncLocalStorage<typeof fetch>();
let isFetchRouted = false;

function fetchOf(respond: Responder | undefined, requests: Request[]): typeof fetch {
  const answer = responderToFetch(respond, requests);
  return (address, init) => fetchOfRun.exit(() => answer(address, init));
}

/** Only inside the run: tests beside it, and a `fetch` that passes a request on, keep the real one. */
function withGlobalFetch<Result>(fake: typeof fetch, work: () => Promise<Result>): Promise<Result> {
  if (!isFetchRouted) {
    const real = globalThis.fetch;
    globalThis.fetch = (input, init) => (fetchOfRun.getStore() ?? real)(input, init);
    isFetchRouted = true;
  }
  return fetchOfRun.run(fake, work);
}

function testFileToInput({ name, bytes, chunkSize = 65_536 }: TestFile): InputFile {
  const content = Buffer.from(bytes);
  return {
    name,
    size: content.length,
    bytes: async () => content,
    async *chunks() {
      for (let at = 0; at < content.length; at += chunkSize) yield content.subarray(at, at + chunkSize);
    },
  };
}
