/** The report of Fitbit's former website, `fitbit_export_*.csv`: several tables in one file, each under a title. */
import { InputError, type FileContext, type Row } from '@shenas/sdk';
import {
  cellAt,
  cutOffError,
  dateReader,
  decimalReader,
  foldText,
  quoteCell,
  readRows,
  type Cell,
  type TableRow,
} from '@shenas/sdk/tables';
import { cure } from './entry.ts';
import { readings, sleep, steps, type Table } from './tables.ts';
import { weightToKilograms } from './weight-units.ts';

const origin = 'report';
const headerStarts = {
  body: 'date weight bmi fat',
  activities: 'date calories burned steps distance',
  sleep: 'start time end time minutes asleep minutes awake',
};
type Section = keyof typeof headerStarts;
const sections = Object.keys(headerStarts) as Section[];
const clock = /\s(\d\d?):([0-5]\d)(?::[0-5]\d)?\s*(?:([ap])\.?m\.?)?$/i;

function sectionOf({ cells }: TableRow): Section | undefined {
  const header = foldText(cells.slice(0, 4).join(' '));
  return sections.find((section) => header === headerStarts[section]);
}

export function isReport(text: string): boolean {
  if (!/^\W*(body|foods?|activities|sleep)\W*$/im.test(text.slice(0, 300))) return false;
  return readRows(text, { sample: true }).some(sectionOf);
}

function splitSections(text: string, { skip }: FileContext): Record<Section, TableRow[]> {
  const rows: Record<Section, TableRow[]> = { body: [], activities: [], sleep: [] };
  let section: Section | undefined;
  let title = '';
  for (const row of readRows(text)) {
    const isTitle = !row.cells.slice(1).some(Boolean) && !/^\d/.test(row.cells[0] ?? '');
    if (isTitle) title = foldText(row.cells[0] ?? '');
    if (isTitle || sectionOf(row)) section = sectionOf(row);
    else if (!section && Object.hasOwn(headerStarts, title)) {
      throw new InputError(
        `Line ${row.line} lacks the columns that Fitbit writes under ${quoteCell(title)}`,
        cure,
      );
    } else if (!section) skip('food, which this pipe does not read');
    else if (row.cells.length < 4) throw cutOffError(`line ${row.line} has too few columns`);
    else rows[section].push(row);
  }
  return rows;
}

/** Counts are whole, so their only mark is the thousands'. Zero is no reading. */
function readCount({ line, text }: Cell): number {
  if (/^(N\/A)?$/.test(text)) return 0;
  if (/^(\d{1,9}|\d{1,3}([.,\s]\d{3}){1,2})$/.test(text)) return Number(text.replace(/\D/g, ''));
  throw new InputError(`Line ${line}: ${quoteCell(text)} is not a whole number`, 'Write it like 8123');
}

function readClock({ line, text }: Cell): string {
  const [, hour, minute, half] = clock.exec(text) ?? [];
  if (!(Number(hour) < 24)) {
    throw new InputError(
      `Line ${line}: ${quoteCell(text)} has no time of day`,
      'Write it like 2025-04-30 23:15',
    );
  }
  const hours = half ? (Number(hour) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : Number(hour);
  return `${String(hours).padStart(2, '0')}:${minute}:00`;
}

function* weights(body: TableRow[], readDate: (cell: Cell) => string, { skip }: FileContext): Generator<Row> {
  const read = decimalReader(body.flatMap((row) => [cellAt(row, 1), cellAt(row, 2)]));
  const numberAt = (row: TableRow, column: number): number =>
    row.cells[column] ? Number(read(cellAt(row, column))) : 0;
  let previous = 0;
  for (const row of body) {
    const weight = numberAt(row, 1);
    const value = weightToKilograms(weight, numberAt(row, 2));
    const date = readDate(cellAt(row, 0));
    // The report has a weight for every day, also for those with no weighing.
    if (weight === previous) skip('no new weight');
    else if (value === undefined) skip('a weight whose BMI does not show its unit');
    else yield { origin, metric: 'weight_kg', clock: date, date, value };
    previous = weight;
  }
}

export function readReport(text: string, context: FileContext): Map<Table, Row[]> {
  const { options, note, skip } = context;
  const found = splitSections(text, context);
  const dates = Object.values(found).flatMap((rows) => rows.map((row) => cellAt(row, 0)));
  const readDate = dateReader(dates, { dateOrder: options.dateOrder, note });
  const counted = (rows: TableRow[]): { row: TableRow; count: number }[] => {
    const kept = rows
      .map((row) => ({ row, count: readCount(cellAt(row, 2)) }))
      .filter(({ count }) => count > 0);
    skip('no reading', rows.length - kept.length);
    return kept;
  };
  const days = counted(found.activities).map(({ row, count }) => {
    const date = readDate(cellAt(row, 0));
    return { origin, start_at: `${date}T00:00:00.000Z`, date, steps: count };
  });
  const nights = counted(found.sleep).map(({ row, count }) => {
    const wallClock = (column: number): string =>
      `${readDate(cellAt(row, column))}T${readClock(cellAt(row, column))}`;
    const [start, end] = [wallClock(0), wallClock(1)];
    return {
      origin,
      id: start,
      date: end.slice(0, 10),
      local_start: start,
      local_end: end,
      asleep_min: count,
    };
  });
  return new Map<Table, Row[]>([
    [steps, days],
    [sleep, nights],
    [readings, [...weights(found.body, readDate, context)]],
  ]);
}
