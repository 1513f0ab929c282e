import { InputError, instantToLocalDate, type FileContext, type Row } from '@shenas/sdk';
import {
  cellAt,
  cutOffError,
  hasNoDigits,
  isTotalRow,
  quoteCell,
  withSerialDates,
  type TableRow,
} from '@shenas/sdk/tables';
import { labelToSport } from '@shenas/sdk/tracks';
import { distanceReader } from './distances.ts';
import { trackPath, type Layout } from './layout.ts';
import { asWritten, numberReader } from './numbers.ts';
import { startReader } from './start-times.ts';

export function readActivities(layout: Layout, context: FileContext): Row[] {
  const { options, note, skip } = context;
  const { columns } = layout;
  const rows = withSerialDates(activityRows(layout, skip), columns.date);
  const dates = rows.map((row) => cellAt(row, columns.date[0]));
  const readStart = startReader(dates, { dateOrder: options.dateOrder, note });
  const [readElapsed, readShownElapsed] = [columns.elapsed.at(-1), columns.elapsed[0]].map((column) =>
    numberReader(rows, column, { isWhole: true }),
  );
  const readMoving = numberReader(rows, columns.moving[0], { isWhole: true });
  const readDistance = distanceReader({ ...layout, body: rows }, context);
  const seen = new Set<string>();
  return rows.map((row) => {
    const text = (places: number[]): string | null => cellAt(row, places[0]).text || null;
    const [id, label, file] = [idOf(row, layout), text(columns.type), text(columns.file)];
    const start = readStart(cellAt(row, columns.date[0]));
    const sport = labelToSport(label ?? '');
    const elapsed = readElapsed?.(row) ?? readShownElapsed?.(row) ?? null;
    const distance = readDistance(row);
    const hasTrack = file !== null && trackPath.test(file);
    if (file && !hasTrack)
      note(`The track of activity ${id} is missing (${quoteCell(file)}); its row was kept.`);
    if (label && sport === 'other')
      note(`The sport ${quoteCell(label)} is not known, and is listed as other.`);
    const likeness = [start, elapsed, distance].join();
    if (seen.has(likeness))
      note(`Activity ${id} repeats another's start, time and distance, and counts once.`);
    seen.add(likeness);
    return {
      id,
      name: text(columns.name),
      sport,
      label,
      start_at: new Date(start).toISOString(),
      date: instantToLocalDate(start, options.timezone),
      elapsed_s: elapsed,
      moving_s: readMoving(row),
      distance_m: distance,
      track_file: hasTrack ? file : null,
    };
  });
}

/** A table library that saves the file again writes 12 as 12.0. */
function idOf(row: TableRow, { columns }: Layout): string {
  return cellAt(row, columns.id[0]).text.replace(/^(\d+)[.,]0+$/, '$1');
}

function activityRows(layout: Layout, skip: FileContext['skip']): TableRow[] {
  const { header, columns, body } = layout;
  const lastNeeded = Math.max(...columns.elapsed, ...columns.moving, ...columns.distance);
  return body.filter((row) => {
    const id = idOf(row, layout);
    if (/^\d+$/.test(id)) {
      const isCut =
        row === body.at(-1) && row.cells.length <= lastNeeded + 1 && row.cells.length < header.cells.length;
      if (isCut) throw cutOffError(`line ${row.line} ends early`);
      return true;
    }
    if (id === cellAt(header, columns.id[0]).text) return false;
    if (isTotalRow(row) || (!id && hasNoDigits(row)) || row.cells.filter(Boolean).length === 1) {
      skip('a total or a remark, not an activity');
      return false;
    }
    throw new InputError(`Line ${row.line}: ${quoteCell(id)} is not an activity's id`, asWritten);
  });
}
