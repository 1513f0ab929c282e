import { z } from 'zod';
import { action, bulkTimeoutMs, nothing } from './action.ts';
import { identifier } from './tables.ts';

export const importOptions = z.object({
  pipe: z.string().optional(),
  timezone: z.string().optional(),
  dateOrder: z.enum(['dmy', 'mdy']).optional(),
  distanceUnit: z.enum(['km', 'mi']).optional(),
  account: z.string().min(1).optional(),
  currency: z
    .string()
    .regex(/^[A-Za-z]{3}$/, 'use a three-letter code such as EUR')
    .optional(),
});

export const fileOutcome = z.object({
  /** As the person knows it: `export.zip/apple_health_export/export.xml`. */
  file: z.string(),
  /** `skipped` is a companion of an export, or a system's litter. */
  status: z.enum(['imported', 'skipped', 'failed']),
  pipe: z.string().optional(),
  added: z.int(),
  changed: z.int(),
  notes: z.array(z.string()),
  /** Names the file, the cause and the cure. */
  error: z.string().optional(),
  /** The import option that would settle the error. */
  option: z.string().optional(),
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

const wholeText = z.string().refine((text) => text.isWellFormed(), 'a character is cut in half');

export const journalFields = z.object({
  date: z.iso.date(),
  text: wholeText.max(200_000).nullable(),
  mood: z.number().nullable(),
  tags: z.array(wholeText),
});
export const journalEntry = journalFields.extend({ id: z.string() });
export const dailyKey = z.object({ date: z.iso.date(), metric: identifier });
const timezone = z.object({ name: z.string() });
const entryId = z.object({ id: z.string() });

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
  'ingestion.getTimezone': action(nothing, timezone),
  'ingestion.setTimezone': action(timezone, timezone, bulkTimeoutMs),
  /** The date defaults to the person's today. */
  'ingestion.addJournalEntry': action(journalFields.partial(), journalEntry, bulkTimeoutMs),
  'ingestion.editJournalEntry': action(
    journalFields.partial().extend(entryId.shape),
    journalEntry,
    bulkTimeoutMs,
  ),
  'ingestion.deleteJournalEntry': action(entryId, nothing, bulkTimeoutMs),
  'ingestion.setDaily': action(
    dailyKey.partial({ date: true }).extend({ value: z.number() }),
    dailyKey.extend({ value: z.number() }),
    bulkTimeoutMs,
  ),
  'ingestion.deleteDaily': action(dailyKey.partial({ date: true }), nothing, bulkTimeoutMs),
};
