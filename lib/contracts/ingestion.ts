import { z } from 'zod';
import { action, bulkTimeoutMs } from './action.ts';
import { importOptions, question } from './import-options.ts';
import { skippedRows } from './skipped.ts';
import { undoReport } from './store.ts';

export const fileOutcome = z.object({
  /** As the person knows it: `export.zip/apple_health_export/export.xml`. */
  file: z.string(),
  /** `skipped` is a companion of an export, or a system's litter. */
  status: z.enum(['imported', 'skipped', 'failed']),
  pipe: z.string().optional(),
  added: z.int(),
  /** Rows that were deleted count too. */
  changed: z.int(),
  /** Rows that were already stored as the file gives them. */
  unchanged: z.int().optional(),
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
  /** Small files are stored together, so their outcomes can lag behind this count. */
  filesDone: z.int(),
  /** Defaults taken and plugins added. */
  notes: z.array(z.string()),
  /** The outcomes from the requested offset on, a page at most. */
  files: z.array(fileOutcome),
  /** A failure of the run as a whole. */
  error: z.string().nullable(),
  /** The names of what was given to import. */
  inputs: z.array(z.string()).optional(),
  /** The counts are what an import would give. Nothing was stored. */
  dryRun: z.boolean().optional(),
  undoneAt: z.iso.datetime().optional(),
});
export type ImportRun = z.infer<typeof importRun>;

export const importSummary = z.object({
  id: z.uuid(),
  finishedAt: z.iso.datetime(),
  /** The first 20 names. */
  inputs: z.array(z.string()),
  /** Those that stored a file. */
  pipes: z.array(z.string()),
  /** Rows. */
  added: z.int(),
  changed: z.int(),
  unchanged: z.int(),
  skipped: z.int(),
  /** Files. */
  importedFiles: z.int(),
  failedFiles: z.int(),
  error: z.string().nullable(),
  undone: z.boolean(),
});
export type ImportSummary = z.infer<typeof importSummary>;

export const ingestionActions = {
  'ingestion.startImport': action(
    z.object({
      /** Absolute paths, each with the name to show. An `upload` is under staging and is removed afterwards. */
      inputs: z
        .array(z.object({ path: z.string(), name: z.string(), upload: z.boolean().default(false) }))
        .min(1),
      options: importOptions,
      dryRun: z.boolean().optional(),
    }),
    z.object({ id: z.uuid() }),
  ),
  'ingestion.getImport': action(z.object({ id: z.uuid(), offset: z.int().min(0).default(0) }), importRun),
  /** Finished imports, newest first. */
  'ingestion.listImports': action(
    z.object({ limit: z.int().min(1).max(1000).default(50) }),
    z.object({ runs: z.array(importSummary) }),
  ),
  /** Waits for the imports before it, and returns once the canonical rows have followed. */
  'ingestion.undoImport': action(
    z.object({ id: z.uuid(), dryRun: z.boolean().default(false) }),
    undoReport,
    bulkTimeoutMs,
  ),
};
