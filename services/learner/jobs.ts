/**
 * Each job runs in a child process that then exits. ONNX Runtime never gives its memory back, and a model that
 * crashes or hangs takes nothing else with it. The child has no bus: it asks the learner for rows.
 */
import { fork } from 'node:child_process';
import type { Outlook } from '../../lib/contracts/model.ts';
import type { Plugin } from '../../lib/contracts/plugin-manager.ts';
import { messageOf, ShenasError, type ErrorKind } from '../../lib/errors.ts';
import type { LocalUpdate, SharedModel, Task } from '../../lib/federation/types.ts';
import { programFile } from '../../lib/project.ts';
import { createSerial } from '../../lib/serial.ts';
import type { Row, Tables } from './tables.ts';

export type Job =
  | { kind: 'task'; start: 'shipped' | 'zero' }
  | { kind: 'update'; today: string; shared: SharedModel; seed: number }
  | { kind: 'outlook'; today: string; shared: SharedModel | null };

interface ResultByKind {
  task: Task;
  update: LocalUpdate | null;
  outlook: Outlook;
}

export interface Failure {
  kind: ErrorKind;
  message: string;
}
export type ToChild =
  { plugin: Plugin; job: Job } | { query: number; rows: Row[] } | { query: number; failure: Failure };
export type FromChild = { query: number; sql: string } | { result: unknown } | { failure: Failure };

export type RunJob = <Given extends Job>(plugin: Plugin, job: Given) => Promise<ResultByKind[Given['kind']]>;

const longestJobMs = 120_000;

export function errorToFailure(error: unknown): Failure {
  // DuckDB's messages have several lines, and a status has one for a problem.
  const message = messageOf(error).replace(/\s*\n\s*/g, ' ');
  return { kind: error instanceof ShenasError ? error.kind : 'internal', message };
}

export function createJobs(select: Tables['select'], signal: AbortSignal): RunJob {
  const serial = createSerial();
  return <Given extends Job>(plugin: Plugin, job: Given) =>
    serial(() => runInChild(plugin, job, select, signal)) as Promise<ResultByKind[Given['kind']]>;
}

function runInChild(
  plugin: Plugin,
  job: Job,
  select: Tables['select'],
  signal: AbortSignal,
): Promise<unknown> {
  const { promise, resolve, reject } = Promise.withResolvers<unknown>();
  const child = fork(programFile('services/learner/job-process.ts'), {
    serialization: 'advanced',
    execArgv: [],
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
    timeout: longestJobMs,
    killSignal: 'SIGKILL',
    signal,
  });
  const send = (message: ToChild): void => void (child.connected && child.send(message));
  child.on('message', (message: FromChild) => {
    if ('sql' in message) {
      const { query, sql } = message;
      select(sql).then(
        (rows) => send({ query, rows }),
        (error: unknown) => send({ query, failure: errorToFailure(error) }),
      );
    } else if ('result' in message) resolve(message.result);
    else reject(new ShenasError(message.failure.kind, message.failure.message));
  });
  const fail = (cause: string): void =>
    reject(new ShenasError('internal', `The model ${plugin.name} ${cause}. See \`shenasctl logs learner\`.`));
  child.on('error', (error) => fail(`could not be run (${error.message})`));
  child.on('close', () => fail(child.killed ? `took over ${longestJobMs / 1000} s` : 'crashed'));
  send({ plugin, job });
  return promise.finally(() => child.kill('SIGKILL'));
}
