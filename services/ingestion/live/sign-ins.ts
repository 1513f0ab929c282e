/** Sign-ins that a pipe carries out. The person's answers never reach the disk; only what the pipe makes of them does. */
import { randomUUID } from 'node:crypto';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { PipeField, Plugin } from '../../../lib/contracts/plugin-manager.ts';
import { ShenasError } from '../../../lib/errors.ts';
import { InputError } from '../../../lib/sdk/input-error.ts';
import { accessForSignIn } from '../pipes/access.ts';
import { applyAnswers, completeValues, valueOf, type Values } from '../pipes/fields.ts';
import type { Vault } from '../pipes/vault.ts';
import { signInLimits } from '../sandbox/limits.ts';
import type { SignInStep } from '../sandbox/protocol.ts';
import { createSandbox } from '../sandbox/sandbox.ts';

export interface SignIns {
  /** Begins a sign-in, or goes on with one if `answers` holds what it asked for. Each call is one attempt. */
  answer(pipe: Plugin, answers: Values, timezone: string): Promise<void>;
  questionOf(pipe: Plugin): PipeField | null;
  cancel(name: string): void;
}

export interface SignInSurroundings {
  vault: Vault;
  stagingFolder: string;
  signal?: AbortSignal;
  now?(): number;
}

interface Waiting {
  question: PipeField;
  state: Values;
  /** The pipe's signer and settings. With others, the state could go to another author or host. */
  askedBy: string;
  until: number;
}

const waitMs = 10 * 60_000;

export function createSignIns({ vault, stagingFolder, signal, now = Date.now }: SignInSurroundings): SignIns {
  const waitingByPipe = new Map<string, Waiting>();
  const runByPipe = new Map<string, AbortController>();
  const identityOf = (pipe: Plugin): string => JSON.stringify([pipe.signer, vault.read(pipe).settings]);

  function waitingOf(pipe: Plugin): Waiting | undefined {
    const waiting = waitingByPipe.get(pipe.name);
    if (waiting && waiting.until > now() && waiting.askedBy === identityOf(pipe)) return waiting;
    waitingByPipe.delete(pipe.name);
    return undefined;
  }

  async function runStep(pipe: Plugin, given: Values, timezone: string, state?: Values): Promise<SignInStep> {
    const access = accessForSignIn(pipe, vault, given, state);
    const run = new AbortController();
    const sandbox = createSandbox(signInLimits, AbortSignal.any([run.signal, ...(signal ? [signal] : [])]));
    const folder = join(stagingFolder, 'ingestion', randomUUID());
    runByPipe.set(pipe.name, run);
    try {
      return await sandbox.signIn(pipe, { access, timezone, folder, signIn: { state } });
    } catch (error) {
      throw error instanceof InputError ? new ShenasError('invalid', error.message) : error;
    } finally {
      await Promise.all([sandbox.close(), rm(folder, { recursive: true, force: true })]);
      runByPipe.delete(pipe.name);
      run.signal.throwIfAborted();
    }
  }

  return {
    questionOf: (pipe) => waitingOf(pipe)?.question ?? null,

    cancel(name) {
      waitingByPipe.delete(name);
      runByPipe
        .get(name)
        ?.abort(new ShenasError('invalid', `The sign-in to ${name} was stopped. Begin again.`));
    },

    async answer(pipe, answers, timezone) {
      if (runByPipe.has(pipe.name))
        throw new ShenasError('invalid', `A sign-in to ${pipe.name} is under way. Wait for it to end.`);
      const waiting = waitingOf(pipe);
      const resumed = waiting && valueOf(answers, waiting.question) ? waiting : undefined;
      if (!resumed && !pipe.credentials.some((field) => valueOf(answers, field))) {
        const names = pipe.credentials.map(({ name }) => name).join(', ');
        const problem = waiting
          ? `The sign-in to ${pipe.name} waits for ${waiting.question.name}. Give that, or begin`
          : `No sign-in to ${pipe.name} is waiting for an answer; one waits ten minutes. Begin`;
        throw new ShenasError('invalid', `${problem} with its credentials (${names}).`);
      }
      const asked = resumed ? { ...pipe, credentials: [resumed.question] } : pipe;
      const given = completeValues(asked, 'credentials', applyAnswers(asked, 'credentials', {}, answers));
      const askedBy = identityOf(pipe);
      waitingByPipe.delete(pipe.name);
      const step = await runStep(asked, given, timezone, resumed?.state);
      if ('credentials' in step) return vault.keepSignIn(pipe, step.credentials);
      const question = { ...step.ask, optional: false };
      waitingByPipe.set(pipe.name, { question, state: step.state, askedBy, until: now() + waitMs });
    },
  };
}
