import { InputError, type FileContext, type Row } from '@shenas/sdk';
import {
  cellAt,
  createOccurrenceCounter,
  cutOffError,
  dateReader,
  decodeText,
  encodingDoubts,
  findTable,
  isTotalRow,
  looksLikeDate,
  readRows,
  withSerialDates,
  type Cell,
  type TableRow,
} from '@shenas/sdk/tables';
import { layoutFromHeader, type Layout } from './layout.ts';
import { moodScorer } from './moods.ts';
import { noteToText } from './note-text.ts';
import { readTime } from './time.ts';

export function readEntries(bytes: Uint8Array, context: FileContext): Row[] {
  const { options, note, skip } = context;
  const content = decodeText(bytes);
  const table = findTable(readRows(content), (cells) => layoutFromHeader(cells) !== undefined);
  const layout = table && layoutFromHeader(table.header.cells);
  if (!table || !layout) {
    throw new InputError(
      'The file has no header with full_date, time, mood and activities',
      'Export it again from Daylio, as CSV',
    );
  }
  const rows = withSerialDates(table.rows, [layout.date ?? -1]).filter(
    (row) => looksLikeDate(dateCell(row, layout).text) || cellAt(row, layout.time).text || !isTotalRow(row),
  );
  skip('totals', table.rows.length - rows.length);
  assertAligned(rows, table.header, content.endsWith('\n'));
  const readDate = dateReader(
    rows.map((row) => dateCell(row, layout)),
    { dateOrder: options.dateOrder, note },
  );
  const score = moodScorer(
    rows.map((row) => cellAt(row, layout.mood).text),
    context,
  );
  for (const doubt of encodingDoubts(bytes, content)) note(doubt);
  if (rows.length === 0) note('The export lists no entries.');

  const occurrenceOf = createOccurrenceCounter();
  // The newest entry comes first, so counting from the end keeps the numbers when another joins its minute.
  return rows.toReversed().map((row) => {
    const text = (column: keyof Layout): string => cellAt(row, layout[column]).text;
    const identity = { date: readDate(dateCell(row, layout)), time: readTime(cellAt(row, layout.time)) };
    return {
      ...identity,
      occurrence: occurrenceOf(identity),
      mood_name: text('mood').normalize() || null,
      mood: score(text('mood')),
      activities: [
        ...new Set(
          text('activities')
            .split('|')
            .map((name) => name.trim().normalize()),
        ),
      ].filter(Boolean),
      title: noteToText(text('title')) || null,
      note: noteToText(text('note')) || null,
      scales: text('scales') || null,
    };
  });
}

function assertAligned(rows: TableRow[], header: TableRow, endsWithLineEnd: boolean): void {
  const width = header.cells.findLastIndex(Boolean) + 1;
  const wide = rows.find(({ cells }) => cells.slice(width).some(Boolean));
  if (wide) {
    throw new InputError(
      `Line ${wide.line} has more cells than the header`,
      'Put its note in quotation marks, or export the file again',
    );
  }
  const last = rows.at(-1);
  const narrowest = rows.slice(0, -1).reduce((least, { cells }) => Math.min(least, cells.length), width);
  if (last && !endsWithLineEnd && last.cells.length < narrowest) {
    throw cutOffError(`line ${last.line} has ${last.cells.length} of ${narrowest} cells`);
  }
}

/** Older exports have the year in a column of its own, beside "18 May". */
function dateCell(row: TableRow, layout: Layout): Cell {
  const cell = cellAt(row, layout.date);
  if (layout.year === undefined || looksLikeDate(cell.text)) return cell;
  return { ...cell, text: `${cell.text} ${cellAt(row, layout.year).text}` };
}
