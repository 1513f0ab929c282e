/** The process in which pipes run. It knows neither the bus nor the home, and can read only this code. */
import type { InputError } from '../../../../lib/sdk/input-error.ts';
import type {
  FileContext,
  FilePipe,
  FileSample,
  Pipe,
  PipeContext,
  Recognition,
} from '../../../../lib/sdk/pipe.ts';
import { runResources, type Sink } from '../../../../lib/sdk/runtime/run-resources.ts';
import { countSkipped, type Skipped } from '../../../../lib/sdk/runtime/skips.ts';
import type { ChildMessage, RunRequest, ServiceMessage, SignInStep } from '../protocol.ts';
import { abandonCalls, callNow, receiveReply, send, sendRows } from './channel.ts';
import { fetchThroughService } from './fetch.ts';
import { folderThroughService } from './folder.ts';
import { readFrames } from './frames.ts';
import { inputFileOf } from './input-file.ts';
import { lockDown, offerModule } from './lockdown.ts';

const maxNotes = 50;
/** The service cuts them shorter, once it has taken the credentials out. */
const maxMessageCharacters = 50_000;

const urlByPipe = new Map<string, string>();
const shorten = (text: unknown): string => String(text).slice(0, maxMessageCharacters);

async function load(name: string): Promise<FilePipe> {
  const { default: pipe } = (await import(urlByPipe.get(name) ?? name)) as { default?: FilePipe };
  if (typeof pipe?.buildClient === 'function' && typeof pipe.resources === 'function') return pipe;
  throw new Error('its default export lacks buildClient or resources');
}

function recognise(pipe: FilePipe, sample: FileSample): Recognition {
  try {
    const verdict = pipe.recognises(sample);
    return verdict === 'yes' || verdict === 'companion' ? verdict : 'no';
  } catch {
    // Pipes are shown every kind of file, and one that trips over a file does not know it.
    return 'no';
  }
}

async function run(
  pipe: FilePipe,
  { credentials, settings, timezone, bookmarks, input }: RunRequest,
): Promise<Skipped[]> {
  const skipped: Skipped[] = [];
  const notes = new Set<string>();
  let notesLeftOut = 0;
  function note(message: string): void {
    const text = shorten(message);
    if (notes.has(text)) return;
    if (notes.size >= maxNotes) return void notesLeftOut++;
    notes.add(text);
    send({ type: 'note', text });
  }
  const context: PipeContext = {
    settings,
    timezone,
    note,
    skip: (reason, rows) => countSkipped(skipped, String(reason), rows),
    fetch: fetchThroughService,
    folder: folderThroughService,
    async saveCredentials(changed) {
      const wrong = Object.keys(changed).find((name) => typeof changed[name] !== 'string');
      if (wrong) throw new Error(`it saved the credential ${wrong}, which is not text`);
      await callNow({ type: 'save', credentials: changed });
    },
  };
  const sink: Sink = {
    note,
    rows: sendRows,
    batch: async (batch) => void (await callNow({ type: 'batch', batch, skipped })),
  };
  const given = input ? { ...context, file: inputFileOf(input), options: input.options } : context;
  const client = await pipe.buildClient(credentials, given as FileContext);
  await runResources(pipe.resources(client), sink, { input: input ? 'files' : 'live', bookmarks });
  if (notesLeftOut > 0) send({ type: 'note', text: `${notesLeftOut} more notes are left out.` });
  return skipped;
}

async function signIn(
  pipe: Pipe,
  { credentials, settings, timezone, signIn: step }: RunRequest,
): Promise<SignInStep> {
  if (!pipe.signIn) throw new Error('its manifest says signIn, but its default export has none');
  const context = { settings, timezone, fetch: fetchThroughService, state: step?.state };
  return (await pipe.signIn(credentials, context)) as SignInStep;
}

async function answer(
  request: Extract<ServiceMessage, { type: 'recognise' | 'shape' | 'run' }>,
  head: Buffer,
): Promise<ChildMessage> {
  const pipe = await load(request.pipe);
  if (request.type !== 'run') {
    const sample = { name: request.name, folders: request.folders, head };
    if (request.type === 'recognise') return { type: 'recognised', answer: recognise(pipe, sample) };
    const shape = pipe.shapeOf?.(sample);
    return { type: 'shaped', shape: shape ? shorten(shape) : undefined };
  }
  if (request.signIn) return { type: 'stepped', step: await signIn(pipe, request).finally(abandonCalls) };
  return { type: 'done', skipped: await run(pipe, request).finally(abandonCalls) };
}

/** By name, since each pipe's bundle has its own copy of the class. */
function isInputError(error: unknown): error is InputError {
  return error instanceof Error && error.name === 'InputError' && 'problem' in error && 'cure' in error;
}

function errorToMessage(error: unknown): ChildMessage {
  if (isInputError(error)) {
    return {
      type: 'refused',
      problem: shorten(error.problem),
      cure: shorten(error.cure),
      option: error.option,
      question: error.question,
    };
  }
  if (!(error instanceof Error)) return { type: 'failed', message: shorten(error) };
  const cause = error.cause instanceof Error ? `: ${error.cause.message}` : '';
  return { type: 'failed', message: shorten(error.message + cause) };
}

const frames = readFrames(process.stdin);
lockDown(fetchThroughService);
process.on('uncaughtException', (error) => {
  send(errorToMessage(error));
  process.exit(1);
});

for await (const frame of frames) {
  const message = frame.header as ServiceMessage;
  const body = Buffer.from(frame.body);
  if (message.type === 'reply') receiveReply({ ...message, body });
  else if (message.type === 'load') urlByPipe.set(message.pipe, offerModule(message.pipe, body.toString()));
  else void answer(message, body).catch(errorToMessage).then(send);
}
process.exit(0);
