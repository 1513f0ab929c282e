import type { ImportOptions } from '../../../lib/sdk/pipe.ts';
import type { Batch, Bookmark } from '../../../lib/sdk/runtime/run-resources.ts';
import type { Skipped } from '../../../lib/sdk/runtime/skips.ts';
import type { OpenFile } from '../files/open-file.ts';
import { createFetchForPipe } from '../http/fetch-for-pipe.ts';
import type { PipeAccess } from '../pipes/access.ts';
import { answerFromFolder, replyWith } from './answer-calls.ts';
import { maxCallsInFlight } from './child/channel.ts';
import { chunkBytes } from './child/input-file.ts';
import type { ConfinedProcess } from './confined-process.ts';
import type { Limits } from './limits.ts';
import { PipeFault, receiveMessage } from './messages.ts';
import type { ChildCall, ChildMessage, RunRequest } from './protocol.ts';
import { stageRowsIn } from './staged-rows.ts';

export interface StagedBatch extends Batch {
  stagedFile: string;
  isEmpty: boolean;
  /** What the run had left out by then, unredacted. */
  skipped?: Skipped[];
}

export interface Job {
  access: PipeAccess;
  timezone: string;
  bookmarks?: Record<string, Bookmark>;
  file?: { bytes: Omit<OpenFile, 'close'>; name: string; options: ImportOptions };
  signIn?: RunRequest['signIn'];
  /** Gets the staged rows. The caller removes it. */
  folder: string;
  /** The pipe waits meanwhile. */
  onBatch(batch: StagedBatch): void | Promise<void>;
  onNote(text: string): void;
  /** The share of the file that is read, from 0 to 1. */
  onProgress?(share: number): void;
}

const maxNotes = 52;
const maxResources = 200;
const maxSaves = 1_000;

/** Does for one run all that the child cannot do itself, within the limits. Returns the message that ended it. */
export async function serveRun(
  child: ConfinedProcess,
  pipe: string,
  job: Job,
  limits: Limits,
): Promise<ChildMessage> {
  const { access, timezone, bookmarks = {}, file, signIn } = job;
  const size = file?.bytes.size ?? 0;
  const rows = await stageRowsIn(job.folder);
  const http = createFetchForPipe(access.reach);
  const spend = createBudget({
    bytes: [limits.outputBytes + 200 * size, 'it gave far more data than one run may'],
    messages: [limits.messages + size / 200, 'it sent a flood of messages'],
    requests: [limits.requests, `it made more than ${limits.requests} requests`],
    notes: [maxNotes, 'it sent a flood of notes'],
    saves: [maxSaves, 'it saved its credentials over and over'],
  });
  const resources = new Set<string>();
  const inFlight = new Set<Promise<void>>();
  const spareBuffers: Buffer[] = [];
  let isStoring = false;
  let isOver = false;
  let furthestByte = 0;
  let ownFailure: unknown;

  const stall = setTimeout(() => {
    if (!isStoring) void child.kill(`it made no progress for ${limits.stallMs / 1000} s`);
  }, limits.stallMs);
  const total = setTimeout(child.kill, limits.totalMs, `it ran for more than ${limits.totalMs / 1000} s`);

  async function readChunk({ id, position }: Extract<ChildCall, { type: 'chunk' }>): Promise<void> {
    if (!file || position >= size) throw new PipeFault('it asked for bytes that it was not given');
    const buffer = spareBuffers.pop() ?? Buffer.alloc(Math.min(chunkBytes, size));
    const chunk = buffer.subarray(0, size - position);
    await file.bytes.read(chunk, position);
    furthestByte = Math.max(furthestByte, position + chunk.length);
    job.onProgress?.(furthestByte / size);
    await child.send({ type: 'reply', id }, chunk);
    spareBuffers.push(buffer);
  }

  async function request({ id, request }: Extract<ChildCall, { type: 'http' }>, sent: Buffer): Promise<void> {
    spend('requests');
    await replyWith(
      child,
      id,
      http.fetch(request, sent).then(({ body, ...value }) => ({ value, body })),
    );
  }

  function serveBeside(work: () => Promise<void>): void {
    // Twice the child's own bound, since a reply can be read before its write is seen to be done.
    if (inFlight.size >= 2 * maxCallsInFlight) throw new PipeFault('it sent a flood of calls');
    const call = work()
      .catch((error: unknown) => {
        // Reading ahead fails once the file is closed, which is no reason to end a child that has finished.
        if (isOver) return;
        ownFailure ??= error;
        void child.kill('it was stopped');
      })
      .finally(() => inFlight.delete(call));
    inFlight.add(call);
  }

  async function store(batch: Batch & Pick<StagedBatch, 'skipped'>): Promise<void> {
    if (file && resources.has(batch.name)) throw new PipeFault(`it has two resources named ${batch.name}`);
    if (resources.add(batch.name).size > maxResources) throw new PipeFault('it has too many resources');
    isStoring = true;
    await job.onBatch({ ...batch, ...(await rows.cut()) });
    isStoring = false;
  }

  try {
    const { credentials, settings } = access;
    const given = file && { name: file.name, size, options: file.options };
    void child.send({ type: 'run', pipe, credentials, settings, timezone, bookmarks, input: given, signIn });
    for (;;) {
      const { message, body, bytes } = await receiveMessage(child);
      spend('messages');
      spend('bytes', bytes);
      if (message.type === 'rows') await rows.append(access.redactor.rows(body, job.onNote));
      else if (message.type === 'chunk') serveBeside(() => readChunk(message));
      else if (message.type === 'http') serveBeside(() => request(message, Buffer.from(body)));
      else if (message.type === 'folder')
        serveBeside(() => replyWith(child, message.id, answerFromFolder(access, message)));
      else if (message.type === 'note') {
        spend('notes');
        job.onNote(access.redactor.text(message.text));
      } else if (message.type === 'batch' || message.type === 'save') {
        if (message.type === 'batch') await store({ ...message.batch, skipped: message.skipped });
        else {
          spend('saves');
          access.saveCredentials(message.credentials);
        }
        void child.send({ type: 'reply', id: message.id });
      } else return message;
      stall.refresh();
    }
  } catch (error) {
    throw ownFailure ?? error;
  } finally {
    clearTimeout(stall);
    clearTimeout(total);
    isOver = true;
    http.close();
    await rows.close();
  }
}

function createBudget<Kind extends string>(
  allowances: Record<Kind, [left: number, fault: string]>,
): (kind: Kind, amount?: number) => void {
  return (kind, amount = 1) => {
    const allowance = allowances[kind];
    allowance[0] -= amount;
    if (allowance[0] < 0) throw new PipeFault(allowance[1]);
  };
}
