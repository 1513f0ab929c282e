import { spawn } from 'node:child_process';
import { dirname, parse } from 'node:path';
import type { Readable } from 'node:stream';
import { fewerCollections } from '../../../lib/heap-flags.ts';
import { programFile, sdkFolder } from '../../../lib/project.ts';
import { encodeFrameStart, readFrames, type Frame } from './child/frames.ts';
import type { Limits } from './limits.ts';
import { watchMemory } from './memory.ts';
import type { ServiceMessage } from './protocol.ts';

export interface ConfinedProcess {
  /** Resolves when the bytes have left this process, or the child has gone. */
  send(message: ServiceMessage, body?: Uint8Array): Promise<void>;
  /** Throws why the child ended, once it has. The child is held back between calls. */
  receive(): Promise<Frame>;
  /** The first reason stands. */
  kill(reason: string): Promise<void>;
  isAlive(): boolean;
}

const childFile = programFile('services/ingestion/sandbox/child/main.ts');
const childFolder = dirname(childFile);

/** No network, process, worker, addon, inspector or writing. SQLite opens files by itself, past the model. */
export const confiningFlags = [
  '--permission',
  `--allow-fs-read=${childFolder}`,
  `--allow-fs-read=${sdkFolder}`,
  '--no-experimental-sqlite',
  '--no-experimental-ffi',
  '--no-addons',
  '--disable-sigusr1',
];

const frameLimits = { headerBytes: 2 ** 20, bodyBytes: 16 * 2 ** 20 };
const stderrTailCharacters = 16 * 1024;
const maxStderrCharacters = 8 * 2 ** 20;

export function startConfinedProcess({ heapMegabytes, memoryMegabytes, totalMs }: Limits): ConfinedProcess {
  const flags = [...confiningFlags, ...fewerCollections, `--max-old-space-size=${heapMegabytes}`];
  const [command, args] = withSystemLimits([...flags, childFile], totalMs);
  const child = spawn(command, args, {
    // Nothing of the service's: not its secrets, its inspector, or the machine's zone.
    env: { TZ: 'UTC' },
    cwd: parse(childFolder).root,
    stdio: ['pipe', 'ignore', 'pipe', 'pipe'],
  });
  const fromChild = child.stdio[3] as Readable;
  const frames = readFrames(fromChild, frameLimits);
  const { promise: ended, resolve: onEnded } = Promise.withResolvers<string>();
  let killedFor: string | undefined;
  let stderr = '';
  let stderrCharacters = 0;

  async function kill(reason: string): Promise<void> {
    killedFor ??= reason;
    child.kill('SIGKILL');
    fromChild.destroy();
    await ended;
  }

  const tooMuch = (megabytes: number): string => `it needed more than ${megabytes} MB of memory`;
  const endWatch = watchMemory(child.pid ?? NaN, memoryMegabytes, () => void kill(tooMuch(memoryMegabytes)));
  void ended.then(endWatch);
  child.on('error', (error) => onEnded(`its process did not start: ${error.message}`));
  child.on('close', (code, signal) => {
    if (stderr.includes('out of memory')) onEnded(tooMuch(heapMegabytes));
    else onEnded(`its process ended with ${signal ?? `exit code ${code}`}`);
  });
  // These fail only when the child has gone, which `receive` explains better.
  for (const stream of [child.stdin, child.stderr, fromChild]) stream?.on('error', () => undefined);
  child.stderr?.setEncoding('utf8').on('data', (text: string) => {
    stderr = (stderr + text).slice(-stderrTailCharacters);
    stderrCharacters += text.length;
    if (stderrCharacters > maxStderrCharacters) void kill('it flooded its error output');
  });

  return {
    send(message, body = new Uint8Array()) {
      child.stdin?.write(encodeFrameStart(message, body.length));
      return new Promise((sent) => child.stdin?.write(body, () => sent()));
    },
    async receive() {
      const next = await frames.next().catch((error: unknown) => {
        // An error with a code is the stream's own, which breaks when the child ends.
        if (error instanceof Error && !('code' in error)) void kill(error.message);
      });
      if (next?.value && killedFor === undefined) return next.value;
      const reason = await ended;
      throw new Error(killedFor ?? reason);
    },
    kill,
    isAlive: () => killedFor === undefined && child.exitCode === null && child.signalCode === null,
  };
}

/** A core dump would hold the credentials, and a pipe that spins would outlive a service that was killed. */
function withSystemLimits(args: string[], totalMs: number): [string, string[]] {
  const cpuSeconds = Math.ceil((2 * totalMs) / 1000) + 60;
  return [
    '/bin/sh',
    ['-c', `ulimit -c 0; ulimit -t ${cpuSeconds}; exec "$@"`, 'sh', process.execPath, ...args],
  ];
}
