import { z } from 'zod';
import { action, bulkTimeoutMs, nothing } from './action.ts';
import { pipeField, pluginId } from './plugin-manifest.ts';
import { skippedRows } from './skipped.ts';

const pipeName = pluginId.pick({ name: true });
const values = z.record(z.string(), z.string());

/** What a form needs. A credential's value never leaves the ingestion service. */
export const pipeForm = z.object({
  credentials: z.array(pipeField.extend({ isSet: z.boolean() })),
  settings: z.array(pipeField.extend({ value: z.string().nullable() })),
  /** Only for a pipe that signs in by itself. `question` is what a sign-in under way waits for. */
  signIn: z.object({ isSignedIn: z.boolean(), question: pipeField.nullable() }).optional(),
});
export type PipeForm = z.infer<typeof pipeForm>;

export const syncReport = z.object({
  resources: z.array(
    z.object({ name: z.string(), table: z.string(), added: z.int(), changed: z.int(), deleted: z.int() }),
  ),
  notes: z.array(z.string()),
  skipped: skippedRows.optional(),
});
export type SyncReport = z.infer<typeof syncReport>;

export const pipeActions = {
  'ingestion.getPipeForm': action(pipeName, pipeForm),
  /** Changes the given fields. An empty text clears one. */
  'ingestion.configurePipe': action(
    pipeName.extend({ credentials: values.default({}), settings: values.default({}) }),
    pipeForm,
  ),
  /** One attempt, with the credentials or with the answer to the form's `signIn.question`. */
  'ingestion.signInPipe': action(pipeName.extend({ answers: values }), pipeForm, bulkTimeoutMs),
  'ingestion.signOutPipe': action(pipeName, nothing),
  /** Returns when the rows can be queried. `full` ignores the cursors. */
  'ingestion.syncPipe': action(
    pipeName.extend({ full: z.boolean().default(false) }),
    syncReport,
    bulkTimeoutMs,
  ),
};
