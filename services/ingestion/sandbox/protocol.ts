/**
 * What the service and a sandboxed process say to each other, in frames (child/frames.ts): the service on the
 * child's stdin, the child on descriptor 3. Node's own IPC is not used, since it buffers a message of any size.
 * Both ends come from one release, so the format version is stated once, in `load`.
 *
 * The service sends `load` with a pipe's verified code, then one `recognise`, `shape` or `run` at a time. During a run the
 * child sends `rows` (NDJSON) and `note`, and makes calls, each answered by a `reply` with its id: `chunk` for the
 * file's bytes, `http`, `folder`, `save` for credentials, and `batch`, which describes the rows since the batch before.
 * `recognised`, `shaped`, `done`, `refused` or `failed` ends the request, and `stepped` a run that is a step of a sign-in.
 *
 * The pipe can write to the descriptor too, so nothing that comes from the child is trusted.
 */
import { z } from 'zod';
import { question } from '../../../lib/contracts/import-options.ts';
import { skippedRows } from '../../../lib/contracts/skipped.ts';
import { columnType, identifier } from '../../../lib/contracts/tables.ts';
import type { Credentials, ImportOptions } from '../../../lib/sdk/pipe.ts';
import { maxColumns } from '../../../lib/sdk/runtime/encoder.ts';
import type { Bookmark } from '../../../lib/sdk/runtime/run-resources.ts';
import { maxReasons } from '../../../lib/sdk/runtime/skips.ts';

export interface RunRequest {
  credentials: Credentials;
  settings: Record<string, string>;
  timezone: string;
  bookmarks: Record<string, Bookmark>;
  input?: { name: string; size: number; options: ImportOptions };
  /** Then `credentials` are the person's answers. */
  signIn?: { state?: Credentials };
}

/** With a cure, the request was refused; without, the network failed. */
export interface CallFault {
  problem: string;
  cure?: string;
}

export type ServiceMessage =
  | { type: 'load'; format: 1; pipe: string }
  | { type: 'recognise' | 'shape'; pipe: string; name: string; folders?: string[] }
  | ({ type: 'run'; pipe: string } & RunRequest)
  | { type: 'reply'; id: number; value?: unknown; fault?: CallFault };

const name = identifier.max(200);
const columns = z
  .record(name, columnType)
  .refine((types) => Object.keys(types).length <= maxColumns, 'too many columns');

export const bookmark = z.object({
  cursor: z.union([z.string(), z.number()]).optional(),
  state: z.record(z.string(), z.unknown()),
});

export const httpRequest = z.object({
  url: z.string(),
  method: z.string(),
  headers: z.array(z.tuple([z.string(), z.string()])),
  redirect: z.enum(['follow', 'manual', 'error']),
});

const credentials = z.record(z.string().max(200), z.string());

const signInStep = z.union([
  z.object({ credentials }),
  z.object({
    ask: z.object({
      name,
      label: z.string(),
      help: z.string().optional(),
      type: z.enum(['text', 'secret']).default('text'),
    }),
    state: credentials.default({}),
  }),
]);
export type SignInStep = z.infer<typeof signInStep>;

const call = z.object({ id: z.int() });

export const childMessage = z.discriminatedUnion('type', [
  z.object({ type: z.literal('rows') }),
  z.object({ type: z.literal('note'), text: z.string() }),
  call.extend({ type: z.literal('chunk'), position: z.int().min(0) }),
  call.extend({ type: z.literal('http'), request: httpRequest }),
  call.extend({ type: z.literal('save'), credentials }),
  call.extend({
    type: z.literal('folder'),
    verb: z.enum(['list', 'read']),
    field: z.string(),
    path: z.string(),
  }),
  call.extend({
    type: z.literal('batch'),
    /** The run's tally so far. */
    skipped: skippedRows.max(maxReasons).default([]),
    batch: z.object({
      name,
      mode: z.enum(['merge', 'replace']),
      key: z.array(name).min(1).max(32),
      declared: columns,
      inferred: columns,
      bookmark,
    }),
  }),
  z.object({ type: z.literal('recognised'), answer: z.enum(['yes', 'no', 'companion']) }),
  z.object({ type: z.literal('shaped'), shape: z.string().optional() }),
  z.object({ type: z.literal('stepped'), step: signInStep }),
  z.object({ type: z.literal('done'), skipped: skippedRows.max(maxReasons).default([]) }),
  /** The file, the source or the credentials are at fault. */
  z.object({
    type: z.literal('refused'),
    problem: z.string(),
    cure: z.string(),
    option: z.string().max(40).optional(),
    question: question.optional().catch(undefined),
  }),
  /** The pipe is at fault. */
  z.object({ type: z.literal('failed'), message: z.string() }),
]);
export type ChildMessage = z.infer<typeof childMessage>;
export type ChildCall = Extract<ChildMessage, { id: number }>;
