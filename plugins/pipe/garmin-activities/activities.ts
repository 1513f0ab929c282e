import { InputError, type FileContext, type Row } from '@shenas/sdk';
import {
  cellAt,
  createOccurrenceCounter,
  cutOffError,
  dateReader,
  decodeText,
  encodingDoubts,
  hasNoDigits,
  isTotalRow,
  looksLikeDate,
  quoteCell,
  readRows,
  withSerialDates,
  type TableRow,
} from '@shenas/sdk/tables';
import { distanceReader } from './distances.ts';
import { findLayout, type Layout } from './layout.ts';
import { sportName } from './sports.ts';
import { readClock, readSeconds } from './times.ts';

function activityRows({ columns, width, rows }: Layout, skip: FileContext['skip']): TableRow[] {
  const lastNeeded = Math.max(...Object.values(columns));
  return withSerialDates(rows, [columns.date ?? -1]).filter((row) => {
    if (hasNoDigits(row) && !cellAt(row, columns.date).text && !sportName(cellAt(row, columns.type).text)) {
      skip('a remark, not an activity');
      return false;
    }
    if (isTotalRow(row) && !looksLikeDate(cellAt(row, columns.date).text)) {
      skip('a total, not an activity');
      return false;
    }
    if (row.cells.length <= lastNeeded) throw cutOffError(`line ${row.line} has too few columns`);
    if (row.cells.slice(width).some(Boolean)) {
      throw new InputError(
        `Line ${row.line} has more columns than the header`,
        'Put quotes around values that hold the separator, or export the file again',
      );
    }
    return true;
  });
}

export function readActivities(bytes: Uint8Array, context: FileContext): Row[] {
  const { options, note } = context;
  const text = decodeText(bytes);
  const layout = findLayout(readRows(text));
  if (!layout) {
    throw new InputError(
      "It lacks the columns of Garmin Connect's list of activities",
      'Use Export CSV on the page All Activities',
    );
  }
  for (const doubt of encodingDoubts(bytes, text)) note(doubt);
  const { columns } = layout;
  const rows = activityRows(layout, context.skip);
  const column = (index: number | undefined) => rows.map((row) => cellAt(row, index));
  const readDate = dateReader(column(columns.date), { dateOrder: options.dateOrder, note });
  const readMetres = distanceReader({ ...layout, rows }, context);
  note(`The file's times name no zone, and were read as those of ${options.timezone}.`);

  const activities = rows.map((row) => {
    const started = cellAt(row, columns.date);
    const date = readDate(started);
    const local = `${date}T${readClock(started)}`;
    const type = cellAt(row, columns.type).text;
    const known = sportName(type);
    if (!known) note(`The activity type ${quoteCell(type)} is not known, so its sport is "other".`);
    const effort = { sport: known ?? 'other', seconds: readSeconds(cellAt(row, columns.time)) };
    const { epochMilliseconds } = Temporal.PlainDateTime.from(local).toZonedDateTime(options.timezone);
    return {
      // A spreadsheet drops the seconds when it saves, and a title or a type can be edited: none is in the key.
      local_minute: local.slice(0, 16),
      start_at: new Date(epochMilliseconds).toISOString(),
      date,
      type,
      sport: effort.sport,
      title: cellAt(row, columns.title).text || null,
      duration_s: effort.seconds,
      distance_m: readMetres(cellAt(row, columns.distance), effort),
    };
  });

  const occurrenceOf = createOccurrenceCounter();
  return activities
    .toReversed()
    .toSorted((a, b) => Date.parse(a.start_at) - Date.parse(b.start_at))
    .map((activity) => ({ ...activity, occurrence: occurrenceOf([activity.local_minute]) }));
}
