import { InputError, type FileContext } from '@shenas/sdk';
import { cellAt, foldText, isTotalLabel } from '@shenas/sdk/tables';
import { looksLikeValue } from './cells.ts';
import { listed, type Column } from './columns.ts';
import type { Layout } from './layout.ts';
import { metricNames, toSnakeCase } from './names.ts';
import type { DatedRow } from './records.ts';
import {
  amountHeading,
  metricHeading,
  nameHeading,
  personHeading,
  summaryLabel,
  valueHeading,
} from './vocabulary.ts';

const mostCells = 5_000_000;

/** The table's columns but for its dates, each with the name of its metric. */
export function columnsOf(layout: Layout, records: DatedRow[], { note }: FileContext): Column[] {
  const { dateColumns } = layout;
  const names = metricNames(groupedHeadings(layout)).map((name, column) =>
    dateColumns.includes(column) || isSideSummary(layout, column) ? '' : name,
  );
  assertOnePerson(names, records);
  const unnamed = new Set(
    records.flatMap(({ row }) =>
      row.cells.flatMap((text, column) =>
        !names[column] && !dateColumns.includes(column) && looksLikeValue(text) ? [column + 1] : [],
      ),
    ),
  );
  if (unnamed.size > 0) note(`Columns left out for want of a heading: ${listed([...unnamed])}.`);
  const find = (pattern: RegExp): number => names.findIndex((each) => pattern.test(foldText(each)));
  // "Name" beside "Amount" is as likely a food diary.
  const [name, value] = (
    find(valueHeading) < 0 ? [metricHeading, amountHeading] : [nameHeading, valueHeading]
  ).map(find);
  if (name !== -1 && value !== -1) {
    note(
      `Each row was read as one reading, named by its ${names[name ?? 0]}; the other columns were left out.`,
    );
    return columnsByName(records, name, value);
  }
  assertFits(names.length, records.length);
  return names.flatMap((metric, column) =>
    metric ? [{ metric, cells: records.map(({ row }) => cellAt(row, column)) }] : [],
  );
}

/** Under "Morning" and "Evening", a repeated "Pulse" is told apart by its group. */
function groupedHeadings({ header, groups }: Layout): string[] {
  const labels = groups?.cells ?? [];
  if (labels.filter(Boolean).length < 2) return header.cells;
  return header.cells.map((heading, column) => {
    const isRepeated = heading && header.cells.indexOf(heading) !== header.cells.lastIndexOf(heading);
    return isRepeated ? `${labels.slice(0, column + 1).findLast(Boolean) ?? ''} ${heading}` : heading;
  });
}

/** A box of totals and averages beside the table shares its rows, but not their dates. */
function isSideSummary({ header, rows }: Layout, column: number): boolean {
  if (looksLikeValue(cellAt(header, column).text) && !cellAt(header, column - 2).text && column > 2)
    return true;
  const labels = rows
    .slice(0, 50)
    .map((row) => cellAt(row, column - 1).text)
    .filter(Boolean);
  const isLabel = (text: string): boolean => isTotalLabel(text) || summaryLabel.test(foldText(text));
  return column > 2 && !cellAt(header, column - 2).text && labels.length > 0 && labels.every(isLabel);
}

function assertOnePerson(names: string[], records: DatedRow[]): void {
  const column = names.findIndex((name) => personHeading.test(foldText(name)));
  const people = new Set(records.map(({ row }) => foldText(cellAt(row, column).text)).filter(Boolean));
  if (people.size < 2) return;
  throw new InputError(
    `The column ${names[column]} names ${people.size} people, and shenas holds one person's data`,
    'Keep only your own rows; or, if all are yours, give the column another heading',
  );
}

/** For a table like `Date,Metric,Value`. */
function columnsByName(records: DatedRow[], name: number | undefined, value: number | undefined): Column[] {
  const names = records.map(({ row }) => toSnakeCase(cellAt(row, name).text) || 'value');
  const metrics = [...new Set(names)];
  assertFits(metrics.length, records.length);
  return metrics.map((metric) => ({
    metric,
    cells: records.map(({ row }, index) => cellAt(row, names[index] === metric ? value : undefined)),
  }));
}

function assertFits(columns: number, rows: number): void {
  if (columns * rows <= mostCells) return;
  throw new InputError(
    `The table has more than ${mostCells.toLocaleString('en')} cells`,
    'Split it by year, and import each part',
  );
}
