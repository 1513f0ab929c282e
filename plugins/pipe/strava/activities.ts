import { InputError, instantToLocalDate, type FileContext, type Row } from '@shenas/sdk';
import {
  cellAt,
  cutOffError,
  decimalReader,
  isTotalRow,
  provenDecimalMark,
  quoteCell,
  type TableRow,
} from '@shenas/sdk/tables';
import { labelToSport } from '@shenas/sdk/tracks';
import { trackPath, type Layout } from './layout.ts';
import { startReader } from './start-times.ts';

type Context = Pick<FileContext, 'options' | 'note'>;
type ReadNumber = (row: TableRow) => number | null;

const asWritten = 'Import activities.csv as Strava wrote it';

export function readActivities(layout: Layout, { options, note }: Context): Row[] {
  const { columns } = layout;
  const rows = activityRows(layout, note);
  const dates = rows.map((row) => cellAt(row, columns.date[0]));
  const readStart = startReader(dates, { dateOrder: options.dateOrder, note });
  const [readElapsed, readShownElapsed] = [columns.elapsed.at(-1), columns.elapsed[0]].map((column) =>
    numberReader(rows, column),
  );
  const readMoving = numberReader(rows, columns.moving[0]);
  const readDistance = distanceReader({ ...layout, body: rows }, { options, note });
  const seen = new Set<string>();
  return rows.map((row) => {
    const text = (places: number[]): string | null => cellAt(row, places[0]).text || null;
    const [id, label, file] = [text(columns.id), text(columns.type), text(columns.file)];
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

function activityRows({ header, columns, body }: Layout, note: Context['note']): TableRow[] {
  const lastNeeded = Math.max(...columns.elapsed, ...columns.moving, ...columns.distance);
  return body.filter((row) => {
    const id = cellAt(row, columns.id[0]).text;
    if (/^\d+$/.test(id)) {
      const isCut =
        row === body.at(-1) && row.cells.length <= lastNeeded + 1 && row.cells.length < header.cells.length;
      if (isCut) throw cutOffError(`line ${row.line} ends early`);
      return true;
    }
    if (id === cellAt(header, columns.id[0]).text) return false;
    if (isTotalRow(row) || row.cells.filter(Boolean).length === 1) {
      note(`Line ${row.line} is not an activity, and was left out.`);
      return false;
    }
    throw new InputError(`Line ${row.line}: ${quoteCell(id)} is not an activity's id`, asWritten);
  });
}

function numberReader(rows: TableRow[], column: number | undefined): ReadNumber {
  const cells = rows.map((row) => cellAt(row, column)).filter(({ text }) => text);
  // Seconds and metres are written with a point in every language, unless a spreadsheet saved them again.
  const mark = provenDecimalMark(cells) ?? '.';
  const readDecimal = decimalReader(cells, () => mark);
  return (row) => {
    const cell = cellAt(row, column);
    if (!cell.text) return null;
    const isPlain = mark === '.' && /^\d+(\.\d+)?(e-?\d)?$/i.test(cell.text);
    const value = Number(
      isPlain ? cell.text : readDecimal({ ...cell, text: cell.text.replace(/([.,]\d{8})\d+$/, '$1') }),
    );
    if (value >= 0 && value < 1e9) return value;
    throw new InputError(`Line ${cell.line}: ${quoteCell(cell.text)} is no time or distance`, asWritten);
  };
}

/** The second distance is in metres, as is the only one of the oldest layout. Zero means that none was measured. */
function distanceReader({ header, columns, body }: Layout, { options, note }: Context): ReadNumber {
  const read = numberReader(body, columns.distance.at(-1));
  if (columns.distance.length > 1 || cellAt(header, columns.elapsed[0]).text === 'elapsed_time') {
    return (row) => read(row) || null;
  }
  return (row) => {
    const value = read(row);
    if (!value) return null;
    if (labelToSport(cellAt(row, columns.type[0]).text) === 'swimming') {
      note('The distances of swims were left out: this layout does not give their unit.');
      return null;
    }
    if (options.distanceUnit) return value * (options.distanceUnit === 'mi' ? 1609.344 : 1000);
    throw new InputError(
      'The file does not say whether its distances are kilometres or miles',
      'Pass --distance-unit km or --distance-unit mi',
      'distanceUnit',
    );
  };
}
