import { ShenasError } from '../../lib/errors.ts';
import type { JsonOption } from '../arguments.ts';
import { withStack } from '../connect.ts';
import { print, printJson } from '../output.ts';
import { query } from './query.ts';

interface DateOption {
  date?: string;
}

interface EntryOptions extends DateOption, JsonOption {
  text?: string;
  mood?: number;
  tag?: string[];
  clearMood?: boolean;
  clearTags?: boolean;
}

export async function addEntry({ text, date, mood, tag, json }: EntryOptions): Promise<void> {
  const entry = await withStack((bus) =>
    bus.call('ingestion.addJournalEntry', { text, date, mood, tags: tag }),
  );
  await (json ? printJson(entry) : print(entry.id));
}

export async function editEntry(id: string, options: EntryOptions): Promise<void> {
  const { text, date, mood, tag, clearMood, clearTags, json } = options;
  const fields = { text, date, mood: clearMood ? null : mood, tags: clearTags ? [] : tag };
  if (Object.values(fields).every((value) => value === undefined)) {
    throw new ShenasError('invalid', 'Nothing to change. Give a new text, --date, --mood or --tag.');
  }
  const entry = await withStack((bus) => bus.call('ingestion.editJournalEntry', { id, ...fields }));
  await (json ? printJson(entry) : print(`Changed entry ${entry.id}.`));
}

export async function deleteEntry(id: string): Promise<void> {
  await withStack((bus) => bus.call('ingestion.deleteJournalEntry', { id }));
  await print(`Deleted entry ${id}.`);
}

export function listEntries({ json }: JsonOption): Promise<void> {
  const sql = 'SELECT id, date, mood, tags, text FROM metrics.journal ORDER BY date DESC, id';
  return query(sql, { format: json ? 'json' : 'table' });
}

export async function setDaily(metric: string, value: number, { date }: DateOption): Promise<void> {
  const stored = await withStack((bus) => bus.call('ingestion.setDaily', { metric, value, date }));
  await print(`Set ${stored.metric} to ${stored.value} on ${stored.date}.`);
}

export async function deleteDaily(metric: string, { date }: DateOption): Promise<void> {
  await withStack((bus) => bus.call('ingestion.deleteDaily', { metric, date }));
  await print(`Deleted ${metric} for ${date ?? 'today'}.`);
}
