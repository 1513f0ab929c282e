import { InputError, instantToLocalDate, type FileContext, type Row } from '@shenas/sdk';
import {
  calendarDate,
  createOccurrenceCounter,
  decodeText,
  encodingDoubts,
  quoteCell,
} from '@shenas/sdk/tables';
import { markdownToText, richTextToText } from './text.ts';

type Entry = Record<string, unknown>;

const exportAgain = 'Export the journal again from Day One, as JSON';
const instantShape = /^(\d{4})-(\d\d)-(\d\d)[T ]\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:?\d\d)$/;

export function readEntries(bytes: Uint8Array, context: FileContext): Row[] {
  const content = decodeText(bytes);
  const entries = parseEntries(content);
  const notes = new Set(encodingDoubts(bytes, content));
  const note = (message: string): void => void notes.add(message);
  const occurrenceOf = createOccurrenceCounter();
  const versions = entries.map((entry, index) => {
    const place = `Entry ${index + 1}`;
    const instant = readInstant(entry, place);
    const createdAt = new Date(instant).toISOString();
    const zones = [entry.timeZone, fieldsOf(entry.location).timeZoneName].flatMap(
      (name) => textOf(name)?.replaceAll('\\', '') ?? [],
    );
    const zone = zones.find((name) => dateInZone(instant, name)) ?? zones[0];
    const ownDate = zone && dateInZone(instant, zone);
    if (!ownDate) note(`Entries with no known time zone were dated in ${context.options.timezone}.`);
    const row = {
      uuid: textOf(entry.uuid) ?? `${createdAt} ${occurrenceOf({ createdAt })}`,
      created_at: createdAt,
      time_zone: zone ?? null,
      date: ownDate || instantToLocalDate(instant, context.options.timezone),
      text: readText(entry, place) || null,
      tags: [...new Set([entry.tags].flat().flatMap((tag) => textOf(tag)?.normalize() ?? []))],
      starred: entry.starred === true,
      is_all_day: entry.isAllDay === true,
    };
    return { row, modified: Date.parse(textOf(entry.modifiedDate) ?? '') || 0 };
  });
  const oldestFirst = versions.toSorted((a, b) => a.modified - b.modified);
  const rows = [...new Map(oldestFirst.map(({ row }) => [row.uuid, row])).values()];
  context.skip('earlier copies of an entry', versions.length - rows.length);
  const media = entries
    .flatMap((entry) => [entry.photos, entry.videos, entry.audios, entry.pdfAttachments].flat())
    .filter(Boolean);
  if (media.length > 0) note(`Left out photos and other attachments: ${media.length}.`);
  if (rows.length === 0) note('The journal has no entries.');
  for (const message of notes) context.note(message);
  return rows;
}

function parseEntries(content: string): Entry[] {
  let journal: unknown;
  try {
    journal = JSON.parse(content);
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    const line = /\(line (\d+)/.exec(error.message)?.[1];
    throw new InputError(
      `The file is not valid JSON${line ? ` on line ${line}` : ''}, so it is cut off or damaged`,
      exportAgain,
    );
  }
  const { entries } = fieldsOf(journal);
  if (!Array.isArray(entries)) throw new InputError('The file has no list of entries', exportAgain);
  return entries.map(fieldsOf);
}

function readInstant({ creationDate }: Entry, place: string): number {
  const written = textOf(creationDate);
  if (!written) throw new InputError(`${place} has no creationDate`, exportAgain);
  const [, year, month, day] = instantShape.exec(written) ?? [];
  const instant = Date.parse(written.replace(' ', 'T'));
  if (calendarDate(Number(year), Number(month), Number(day)) && !Number.isNaN(instant)) return instant;
  throw new InputError(
    `${place}: ${quoteCell(written)} is not a time with a zone`,
    'Write it like 2025-04-30T18:00:00Z',
  );
}

/** Apple devices name a zone that has no city by its offset, as in GMT+0530. */
function dateInZone(instant: number, zone: string): string | undefined {
  const [, sign, hours, minutes = '00'] = /^(?:GMT|UTC)([+-])(\d\d?):?(\d\d)?$/.exec(zone) ?? [];
  try {
    return instantToLocalDate(instant, hours ? `${sign}${hours.padStart(2, '0')}:${minutes}` : zone);
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

function readText(entry: Entry, place: string): string {
  const [markdown, richText] = [textOf(entry.text), textOf(entry.richText)];
  if (markdown) return markdownToText(markdown);
  const text = richText ? richTextToText(richText) : '';
  if (text !== undefined && typeof (entry.text ?? '') === 'string') return text.toWellFormed();
  throw new InputError(`${place} has text that cannot be read`, exportAgain);
}

function textOf(value: unknown): string | undefined {
  return typeof value === 'string' ? value.trim().toWellFormed() || undefined : undefined;
}

function fieldsOf(value: unknown): Entry {
  return typeof value === 'object' ? { ...value } : {};
}
