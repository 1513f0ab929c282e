import { z } from 'zod';
import { action, bulkTimeoutMs, nothing } from './action.ts';
import { correctionActions, wholeText } from './corrections.ts';
import { pinActions } from './pins.ts';
import { identifier } from './tables.ts';

export const journalFields = z.object({
  date: z.iso.date(),
  text: wholeText.max(200_000).nullable(),
  mood: z.number().nullable(),
  tags: z.array(wholeText),
});
export const journalEntry = journalFields.extend({ id: z.string() });
export const dailyKey = z.object({ date: z.iso.date(), metric: identifier });
/** A write that is sent again with the same `once` is not made again, whatever became of its row since. */
export const delivery = z.object({ once: z.uuid().optional() });
const timezone = z.object({ name: z.string() });
const entryId = z.object({ id: z.string() });

export const entryActions = {
  ...correctionActions,
  ...pinActions,
  'ingestion.getTimezone': action(nothing, timezone),
  'ingestion.setTimezone': action(timezone, timezone, bulkTimeoutMs),
  /** The date defaults to the person's today. `via` names the browser or script that sent it. */
  'ingestion.addJournalEntry': action(
    journalFields.partial().extend({ ...delivery.shape, via: z.string().optional() }),
    journalEntry,
    bulkTimeoutMs,
  ),
  'ingestion.editJournalEntry': action(
    journalFields.partial().extend(entryId.shape),
    journalEntry,
    bulkTimeoutMs,
  ),
  'ingestion.deleteJournalEntry': action(entryId, nothing, bulkTimeoutMs),
  'ingestion.setDaily': action(
    dailyKey.partial({ date: true }).extend({ value: z.number(), ...delivery.shape }),
    dailyKey.extend({ value: z.number() }),
    bulkTimeoutMs,
  ),
  'ingestion.deleteDaily': action(dailyKey.partial({ date: true }), nothing, bulkTimeoutMs),
};
