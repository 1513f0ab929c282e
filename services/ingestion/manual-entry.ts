import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import type { Bus } from '../../lib/bus.ts';
import type { Params, Result } from '../../lib/contracts/index.ts';
import { journalEntry } from '../../lib/contracts/entries.ts';
import type { TableWrite } from '../../lib/contracts/store.ts';
import { ShenasError } from '../../lib/errors.ts';
import { instantToLocalDate } from '../../lib/sdk/local-date.ts';
import { createSerial } from '../../lib/serial.ts';
import { deliveryRecord, wasDelivered } from './deliveries.ts';
import { personalZone } from './time-zone.ts';

type JournalEntry = z.infer<typeof journalEntry>;
type Sender = { via?: string | null; once?: string };
type Verb = 'addJournalEntry' | 'editJournalEntry' | 'deleteJournalEntry' | 'setDaily' | 'deleteDaily';
export type ManualEntry = {
  [V in Verb]: (params: Params<`ingestion.${V}`>) => Promise<Result<`ingestion.${V}`>>;
};

const storedEntry = journalEntry.extend({ via: z.string().nullish() });
const source = 'manual';
const journalTable = 'canonical.journal';
const dailyTable = 'canonical.daily';

/** What the person types in has no raw form, so it goes straight to the canonical tables. */
export function createManualEntry(bus: Pick<Bus, 'call'>, now: () => number): ManualEntry {
  // A write replaces the whole row, so two edits that both read it first would undo each other.
  const serial = createSerial();

  async function today(): Promise<string> {
    return instantToLocalDate(now(), (await personalZone(bus)).name);
  }

  /** The record of a delivery goes with its row: both are written, or neither. */
  async function write(table: string, mode: TableWrite['mode'], row: object, once?: string): Promise<void> {
    if (once && (await wasDelivered(bus, once))) return;
    const writes = [{ table, mode, from: { rows: [{ ...row, source }] } }];
    await bus.call('store.write', {
      run: randomUUID(),
      writes: once ? [...writes, deliveryRecord(once)] : writes,
    });
  }

  async function save(table: string, row: object, once?: string): Promise<void> {
    const { device } = await bus.call('event-log.status', {});
    await write(table, 'merge', { ...row, source_device: device }, once);
  }

  async function saveEntry(draft: JournalEntry, { via, once }: Sender): Promise<JournalEntry> {
    const entry = { ...draft, text: draft.text?.trim() ? draft.text : null };
    if (entry.text === null && entry.mood === null) {
      throw new ShenasError('invalid', 'A journal entry needs text or a mood. Give at least one of them.');
    }
    await save(journalTable, via ? { ...entry, via } : entry, once);
    return entry;
  }

  async function findEntry(id: string): Promise<z.infer<typeof storedEntry>> {
    const row = await bus.call('store.find', { table: journalTable, key: { source, id } });
    if (row) return storedEntry.parse({ ...row, tags: row.tags ?? [] });
    const cure = `Only those can be changed; \`shenasctl query "SELECT * FROM metrics.journal WHERE source = '${source}'"\` lists them.`;
    throw new ShenasError('not-found', `No journal entry made by hand has the id "${id}". ${cure}`);
  }

  return {
    addJournalEntry: ({ date, text = null, mood = null, tags = [], ...sender }) =>
      serial(async () => {
        const id = sender.once ?? randomUUID();
        return saveEntry({ id, date: date ?? (await today()), text, mood, tags }, sender);
      }),

    editJournalEntry: (edit) =>
      serial(async () => {
        const stored = await findEntry(edit.id);
        const { date = stored.date, text = stored.text, mood = stored.mood, tags = stored.tags } = edit;
        return saveEntry({ id: stored.id, date, text, mood, tags }, { via: stored.via });
      }),

    deleteJournalEntry: ({ id }) =>
      serial(async () => {
        await findEntry(id);
        await write(journalTable, 'delete', { id });
        return {};
      }),

    setDaily: ({ date, metric, value, once }) =>
      serial(async () => {
        const row = { date: date ?? (await today()), metric, value };
        await save(dailyTable, row, once);
        return row;
      }),

    deleteDaily: ({ date, metric }) =>
      serial(async () => {
        const key = { source, date: date ?? (await today()), metric };
        if (!(await bus.call('store.find', { table: dailyTable, key }))) {
          const cure = 'Check the date and the metric; `shenasctl correct daily` hides an imported number.';
          throw new ShenasError('not-found', `No ${metric} was entered by hand for ${key.date}. ${cure}`);
        }
        await write(dailyTable, 'delete', key);
        return {};
      }),
  };
}
