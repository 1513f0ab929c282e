import { fork, type ChildProcess } from 'node:child_process';
import { join } from 'node:path';
import type { Plugin } from '../../../lib/contracts/plugin-manager.ts';
import { InputError } from '../../../lib/sdk/input-error.ts';
import type { FileSample, Recognition } from '../../../lib/sdk/pipe.ts';
import { hostMessage } from './protocol.ts';
import type { HostMessage, HostRequest, ReadRequest, StagedResource } from './protocol.ts';

type Pipe = Pick<Plugin, 'name' | 'folder' | 'entry'>;
type OnProgress = (share: number) => void;

/** One request at a time. Whatever goes wrong with the file or the pipe is thrown as an InputError. */
export interface PipeProcess {
  recognise(pipe: Pipe, sample: FileSample): Promise<Recognition>;
  read(
    pipe: Pipe,
    request: ReadRequest,
    onProgress: OnProgress,
  ): Promise<{ resources: StagedResource[]; notes: string[] }>;
  close(): Promise<void>;
}

export interface PipeProcessSettings {
  signal?: AbortSignal;
  heapMegabytes?: number;
  /** How long a pipe may go without reading a byte or giving a row. */
  stallMs?: number;
}

interface Host {
  child: ChildProcess;
  /** Why it ended, once it has. */
  ended: Promise<string>;
}

const stderrTailCharacters = 16 * 1024;

/** Keeps pipes out of the service: they run in a child, which serves many files and is replaced if it dies. */
export function createPipeProcess({
  signal,
  heapMegabytes = 2048,
  stallMs = 120_000,
}: PipeProcessSettings = {}): PipeProcess {
  let host: Host | undefined;

  async function close(): Promise<void> {
    const closing = host;
    host = undefined;
    closing?.child.kill('SIGKILL');
    await closing?.ended;
  }

  async function exchange(request: HostRequest, onProgress?: OnProgress): Promise<HostMessage> {
    if (!host?.child.connected) await close();
    const { child, ended } = (host ??= startHost(heapMegabytes));
    const { promise, resolve } = Promise.withResolvers<HostMessage>();
    const fail = (message: string): void => resolve({ type: 'failed', message });
    const stall = setTimeout(fail, stallMs, `it made no progress for ${stallMs / 1000} s`);
    const onAbort = (): void => fail('it was stopped');
    const onMessage = (raw: unknown): void => {
      const { data: message } = hostMessage.safeParse(raw);
      if (!message) return fail('it sent a message that shenas does not know');
      if (message.type !== 'progress') return resolve(message);
      stall.refresh();
      onProgress?.(message.share);
    };
    const onEnd = (): void => void ended.then(fail);
    child.on('message', onMessage).on('close', onEnd).on('error', onEnd);
    signal?.addEventListener('abort', onAbort);
    // A send fails only when the child has gone, which `onEnd` explains better.
    child.send(request, () => undefined);
    try {
      return await promise;
    } finally {
      clearTimeout(stall);
      child.off('message', onMessage).off('close', onEnd).off('error', onEnd);
      signal?.removeEventListener('abort', onAbort);
    }
  }

  async function ask<Type extends 'recognised' | 'read'>(
    pipe: Pipe,
    request: HostRequest,
    expected: Type,
    onProgress?: OnProgress,
  ): Promise<Extract<HostMessage, { type: Type }>> {
    signal?.throwIfAborted();
    const reply = await exchange(request, onProgress);
    if (reply.type === expected) return reply as Extract<HostMessage, { type: Type }>;
    if (reply.type === 'refused') throw new InputError(reply.problem, reply.cure, reply.option);
    // After a fault of its own, nothing in the child can be relied on.
    await close();
    signal?.throwIfAborted();
    throw new InputError(
      `The ${pipe.name} pipe failed (${reply.type === 'failed' ? reply.message : 'it answered out of turn'})`,
      "Check that the file is whole; if it is, report this to the pipe's author",
    );
  }

  const entryOf = ({ folder, entry = 'index.js' }: Pipe): string => join(folder, entry);
  return {
    recognise: async (pipe, sample) =>
      (await ask(pipe, { type: 'recognise', entry: entryOf(pipe), sample }, 'recognised')).answer,
    read: (pipe, request, onProgress) =>
      ask(pipe, { type: 'read', entry: entryOf(pipe), ...request }, 'read', onProgress),
    close,
  };
}

function startHost(heapMegabytes: number): Host {
  const child = fork(new URL('./host.ts', import.meta.url), [], {
    // Nothing of the service's: not its secrets, its inspector, or the machine's zone.
    env: { TZ: 'UTC' },
    execArgv: [`--max-old-space-size=${heapMegabytes}`],
    serialization: 'advanced',
    stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
  });
  let stderr = '';
  child.stderr?.setEncoding('utf8').on('data', (text: string) => {
    stderr = (stderr + text).slice(-stderrTailCharacters);
  });
  const ended = new Promise<string>((resolve) => {
    child.on('error', (error) => resolve(`its process did not start: ${error.message}`));
    child.on('close', (code, signal) => {
      if (stderr.includes('out of memory')) resolve(`it needed more than ${heapMegabytes} MB of memory`);
      else resolve(`its process ended with ${signal ?? `exit code ${code}`}`);
    });
  });
  return { child, ended };
}
