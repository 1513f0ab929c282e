import { z } from 'zod';
import { action } from './action.ts';
import { importOptions, question } from './import-options.ts';
import { skippedRows } from './skipped.ts';

export const fileOutcome = z.object({
  /** As the person knows it: `export.zip/apple_health_export/export.xml`. */
  file: z.string(),
  /** `skipped` is a companion of an export, or a system's litter. */
  status: z.enum(['imported', 'skipped', 'failed']),
  pipe: z.string().optional(),
  added: z.int(),
  changed: z.int(),
  notes: z.array(z.string()),
  skipped: skippedRows.optional(),
  /** Names the file, the cause and the cure. */
  error: z.string().optional(),
  /** The import option that would settle the error. */
  option: z.string().optional(),
  question: question.optional(),
});
export type FileOutcome = z.infer<typeof fileOutcome>;

export const importRun = z.object({
  id: z.uuid(),
  state: z.enum(['waiting', 'reading', 'storing', 'transforming', 'done']),
  /** The file in hand, and the share of it that is read, from 0 to 1. */
  current: z.object({ file: z.string(), share: z.number() }).nullable(),
  filesDone: z.int(),
  /** Defaults taken and plugins added. */
  notes: z.array(z.string()),
  /** The outcomes from the requested offset on, a page at most. */
  files: z.array(fileOutcome),
  /** A failure of the run as a whole. */
  error: z.string().nullable(),
});
export type ImportRun = z.infer<typeof importRun>;

export const ingestionActions = {
  'ingestion.startImport': action(
    z.object({
      /** Absolute paths, each with the name to show. An `upload` is under staging and is removed afterwards. */
      inputs: z
        .array(z.object({ path: z.string(), name: z.string(), upload: z.boolean().default(false) }))
        .min(1),
      options: importOptions,
    }),
    z.object({ id: z.uuid() }),
  ),
  'ingestion.getImport': action(z.object({ id: z.uuid(), offset: z.int().min(0).default(0) }), importRun),
};
