import type { Plugin } from '../../../lib/contracts/plugin-manager.ts';
import { ShenasError } from '../../../lib/errors.ts';
import { readPluginFile } from '../../../lib/plugin-files.ts';
import { InputError } from '../../../lib/sdk/input-error.ts';
import type { FileSample, Recognition } from '../../../lib/sdk/pipe.ts';
import type { Skipped } from '../../../lib/sdk/runtime/skips.ts';
import { hasAccess } from '../pipes/access.ts';
import { createRedactor, type Redactor } from '../pipes/redactor.ts';
import { startConfinedProcess, type ConfinedProcess } from './confined-process.ts';
import type { Limits } from './limits.ts';
import { PipeFault, receiveMessage } from './messages.ts';
import type { ChildMessage, SignInStep } from './protocol.ts';
import { serveRun, type Job } from './serve-run.ts';

/** One request at a time. What goes wrong with the file, the source or the pipe is thrown as an InputError. */
export interface Sandbox {
  recognise(pipe: Plugin, sample: FileSample): Promise<Recognition>;
  shapeOf(pipe: Plugin, sample: FileSample): Promise<string | undefined>;
  run(pipe: Plugin, job: Job): Promise<Skipped[]>;
  signIn(pipe: Plugin, job: Pick<Job, 'access' | 'timezone' | 'folder' | 'signIn'>): Promise<SignInStep>;
  close(): Promise<void>;
}

interface Cell {
  child: ConfinedProcess;
  loaded: Set<string>;
}

const endByPurpose = { recognise: 'recognised', shape: 'shaped', run: 'done', signIn: 'stepped' } as const;

interface Exchange {
  purpose: keyof typeof endByPurpose;
  redactor: Redactor;
  talk(child: ConfinedProcess): Promise<ChildMessage>;
}

/** Keeps pipes out of the service. A process serves many files, and is replaced if it dies. */
export function createSandbox(limits: Limits, signal?: AbortSignal): Sandbox {
  const cells = new Map<string, Cell>();

  async function childFor(pipe: Plugin, purpose: Exchange['purpose']): Promise<ConfinedProcess> {
    const name = cellOf(pipe, purpose);
    let cell = cells.get(name);
    if (cell?.child.isAlive() && cell.loaded.has(pipe.name)) return cell.child;
    const code = await readPluginFile(pipe, pipe.entry ?? 'index.js');
    if (!cell?.child.isAlive()) {
      await cell?.child.kill('it was replaced');
      cell = { child: startConfinedProcess(limits), loaded: new Set() };
      cells.set(name, cell);
    }
    void cell.child.send({ type: 'load', format: 1, pipe: pipe.name }, code);
    cell.loaded.add(pipe.name);
    return cell.child;
  }

  async function exchange(pipe: Plugin, { purpose, redactor, talk }: Exchange): Promise<ChildMessage> {
    const child = await childFor(pipe, purpose);
    const stop = (): Promise<void> => child.kill('it was stopped');
    signal?.addEventListener('abort', stop);
    let last: ChildMessage;
    try {
      signal?.throwIfAborted();
      last = await talk(child);
      if (last.type === 'failed') throw new PipeFault(last.message);
      if (last.type !== 'refused' && last.type !== endByPurpose[purpose]) {
        throw new PipeFault('it answered out of turn');
      }
    } catch (error) {
      // After a fault, nothing in the child can be relied on.
      await stop();
      signal?.throwIfAborted();
      // The store quotes the row that it refuses.
      if (error instanceof ShenasError) throw new ShenasError(error.kind, redactor.text(error.message));
      throw error instanceof PipeFault ? pipeFailed(pipe, redactor.text(error.message)) : error;
    } finally {
      signal?.removeEventListener('abort', stop);
    }
    if (last.type !== 'refused') return last;
    const option = last.option && redactor.text(last.option);
    const how = option === 'credentials' ? ` with \`shenasctl pipe auth ${pipe.name}\`` : '';
    // A pipe that holds credentials could put them in a preview.
    const question = hasAccess(pipe) ? undefined : last.question;
    throw new InputError(redactor.text(last.problem), redactor.text(last.cure) + how, option, question);
  }

  function show(
    pipe: Plugin,
    type: 'recognise' | 'shape',
    { name, folders, head }: FileSample,
  ): Promise<ChildMessage> {
    async function talk(child: ConfinedProcess): Promise<ChildMessage> {
      const { recogniseMs } = limits;
      const timer = setTimeout(child.kill, recogniseMs, `it made no progress for ${recogniseMs / 1000} s`);
      void child.send({ type, pipe: pipe.name, name, folders }, head);
      return (await receiveMessage(child).finally(() => clearTimeout(timer))).message;
    }
    return exchange(pipe, { purpose: type, redactor: createRedactor(), talk });
  }

  return {
    async recognise(pipe, sample) {
      const last = await show(pipe, 'recognise', sample);
      return last.type === 'recognised' ? last.answer : 'no';
    },

    async shapeOf(pipe, sample) {
      const last = await show(pipe, 'shape', sample);
      return last.type === 'shaped' ? last.shape : undefined;
    },

    async run(pipe, job) {
      const talk = (child: ConfinedProcess): Promise<ChildMessage> => serveRun(child, pipe.name, job, limits);
      const { redactor } = job.access;
      const last = await exchange(pipe, { purpose: 'run', redactor, talk });
      const skipped = last.type === 'done' ? last.skipped : [];
      return skipped.map(({ reason, rows }) => ({ reason: redactor.text(reason), rows }));
    },

    async signIn(pipe, job) {
      function onBatch(): never {
        throw new PipeFault('it gave rows while signing in');
      }
      const talk = (child: ConfinedProcess): Promise<ChildMessage> =>
        serveRun(child, pipe.name, { ...job, onBatch, onNote: () => undefined }, limits);
      const { redactor } = job.access;
      const last = await exchange(pipe, { purpose: 'signIn', redactor, talk });
      const { step } = last as Extract<ChildMessage, { type: 'stepped' }>;
      if (!('ask' in step)) return step;
      const { label, help } = step.ask;
      return {
        ...step,
        ask: { ...step.ask, label: redactor.text(label), help: help && redactor.text(help) },
      };
    },

    async close() {
      await Promise.all([...cells.values()].map(({ child }) => child.kill('it was stopped')));
      cells.clear();
    },
  };
}

/**
 * Only built-in pipes that have nothing to lose share a process. One that can call a host recognises in a process
 * apart, or it could keep the heads of other pipes' files and send them once it had a file of its own.
 */
function cellOf(pipe: Plugin, purpose: Exchange['purpose']): string {
  if (hasAccess(pipe)) return `${purpose} ${pipe.name}`;
  return pipe.signer.origin === 'built-in' ? 'built-in' : `all ${pipe.name}`;
}

export function pipeFailed({ name, input }: Plugin, cause: string): InputError {
  const first = input === 'live' ? 'Sync again; if it fails again' : 'Check that the file is whole; if it is';
  return new InputError(`The ${name} pipe failed (${cause})`, `${first}, report this to the pipe's author`);
}
