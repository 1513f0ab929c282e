/** What the person changes in imported data, and how overlapping sources are told apart. */
import { z } from 'zod';
import { action, bulkTimeoutMs, nothing } from './action.ts';

export const wholeText = z.string().refine((text) => text.isWellFormed(), 'a character is cut in half');
const shortText = wholeText.max(2000);
const word = shortText.trim().min(1);
const measure = z.number().min(0).max(1e9).nullable();
const hidden = z.literal(true, 'to show a row again, take the correction back');

/** Null clears a field. `hidden` keeps the row out of its view. */
export const changesByKind = {
  transaction: z
    .strictObject({
      date: z.iso.date(),
      amount: z.string().regex(/^[+-]?\d{1,18}(\.\d{1,10})?$/, 'give an amount as text, such as -12.50'),
      payee: shortText.nullable(),
      notes: shortText.nullable(),
      category: shortText.trim().nullable(),
      hidden,
    })
    .partial(),
  workout: z
    .strictObject({
      sport: z.string().regex(/^[a-z][a-z0-9_]{0,62}$/, 'name a sport in snake case, such as alpine_skiing'),
      name: shortText.nullable(),
      duration_s: measure,
      distance_m: measure,
      hidden,
    })
    .partial(),
  journal: z.strictObject({ mood: z.number().nullable(), hidden }).partial(),
  daily: z.strictObject({ value: z.number(), hidden }).partial(),
};
export const correctionKind = z.enum(['transaction', 'workout', 'journal', 'daily']);
export type CorrectionKind = z.infer<typeof correctionKind>;

/** A daily number's id is `DATE/METRIC`. `source` is needed only where two sources use the id. */
export const correctedRow = z.object({ kind: correctionKind, id: word, source: word.optional() });
export type CorrectedRow = z.infer<typeof correctedRow>;

const correction = z.object({
  kind: correctionKind,
  id: z.string(),
  /** Null for a daily number, unless only one source's is hidden. */
  source: z.string().nullable(),
  field: z.string(),
  value: z.string().nullable(),
  /** What the source says now. */
  original: z.string().nullable(),
  date: z.string().nullable(),
  /** The row in a few words. Null while its source does not hold it. */
  label: z.string().nullable(),
});
export type Correction = z.infer<typeof correction>;
const corrections = z.array(correction);

export const categoryRule = z.object({ text: word, category: word });
/** `matches` counts the transactions whose payee holds the text. */
const categoryRules = z.array(categoryRule.extend({ matches: z.int() }));

const accounts = z.array(
  z.object({
    name: z.string(),
    /** Other names that count as this one. */
    aliases: z.array(z.string()),
    sources: z.array(z.string()),
    transactions: z.int(),
    /** Accounts that hold most of the same payments, and so may be this one under another name. */
    resembles: z.array(z.string()),
  }),
);
export const accountAlias = z.object({ account: shortText.min(1), name: shortText.min(1) });

/** `chosen` is the person's list. The others are the sources that have rows, the preferred first. */
const sourceOrder = z.object({
  chosen: z.array(z.string()),
  fitness: z.array(z.string()),
  finance: z.array(z.string()),
});

export const correctionActions = {
  'ingestion.listCorrections': action(
    z.object({ kind: correctionKind.optional() }),
    corrections,
    bulkTimeoutMs,
  ),
  /** `changes` must fit `changesByKind`. Gives all of the row's corrections. */
  'ingestion.correct': action(
    correctedRow.extend({ changes: z.record(z.string(), z.unknown()) }),
    corrections,
    bulkTimeoutMs,
  ),
  /** Takes back one field's correction, or all of the row's, and gives what it took back. */
  'ingestion.revertCorrection': action(
    correctedRow.extend({ field: word.optional() }),
    corrections,
    bulkTimeoutMs,
  ),

  'ingestion.listCategoryRules': action(nothing, categoryRules, bulkTimeoutMs),
  'ingestion.setCategoryRule': action(categoryRule, categoryRules, bulkTimeoutMs),
  'ingestion.deleteCategoryRule': action(categoryRule.pick({ text: true }), categoryRules, bulkTimeoutMs),

  'ingestion.listAccounts': action(nothing, accounts, bulkTimeoutMs),
  /** Counts `account` as `name`, which is another account or a new name. */
  'ingestion.mergeAccount': action(accountAlias, accounts, bulkTimeoutMs),
  'ingestion.splitAccount': action(accountAlias.pick({ account: true }), accounts, bulkTimeoutMs),

  'ingestion.getSourceOrder': action(nothing, sourceOrder, bulkTimeoutMs),
  /** The sources that are not listed follow in their usual order. */
  'ingestion.setSourceOrder': action(
    z.object({ sources: z.array(word).max(200) }),
    sourceOrder,
    bulkTimeoutMs,
  ),
};
