import { InputError, type FileContext, type Row } from '@shenas/sdk';
import {
  cellAt,
  foldText,
  inSheet,
  quoteCell,
  readSheets,
  withPreview,
  type Sheet,
} from '@shenas/sdk/tables';
import { looksLikeValue } from './cells.ts';
import { listed, readColumns, type Column } from './columns.ts';
import { findLayout, type Layout } from './layout.ts';
import { metricNames, toSnakeCase } from './names.ts';
import { valuesByDay } from './per-day.ts';
import { readRecords, type DatedRow } from './records.ts';
import { nameHeading, valueHeading } from './vocabulary.ts';

interface Table {
  sheetName: string;
  /** Tells this table from the person's others, whatever its file is called and however its columns are ordered. */
  header: string;
  dates: string[];
  metrics: { metric: string; valueByDate: Map<string, number> }[];
}

const mostCells = 5_000_000;

export function readDays(bytes: Uint8Array, context: FileContext): Row[] {
  const sheets = readSheets(bytes, { note: context.note }).filter(({ rows }) => rows.length > 0);
  const tables = sheets.flatMap((sheet) => {
    const table = inSheet(sheet, context.note, (note) => readTable(sheet, { ...context, note }));
    if (table) return [table];
    context.skip('on a sheet with no column of dates', sheet.rows.length);
    context.note(`The sheet ${quoteCell(sheet.name)} has no column of dates and was left out.`);
    return [];
  });
  if (tables.length === 0) {
    throw new InputError(
      'It has no column of dates',
      'Give each row a date such as 2025-04-30, under the heading Date',
    );
  }
  if (tables.every(({ metrics }) => metrics.length === 0))
    throw new InputError('It has dates but no column of numbers', 'Add one, with a heading that names it');
  const rows = tablesToRows(keepSheetsApart(tables));
  context.note(`Metrics: ${listed([...new Set(rows.flatMap(({ readings }) => [...readings.keys()]))])}.`);
  return rows.map(({ readings, ...key }) => ({
    ...key,
    readings: JSON.stringify(Object.fromEntries([...readings].toSorted(([a], [b]) => (a < b ? -1 : 1)))),
  }));
}

function readTable(sheet: Sheet, context: FileContext): Table | undefined {
  const layout = findLayout(sheet.rows, context.options);
  if (!layout) return undefined;
  return withPreview([layout.header, ...layout.rows], () => {
    const records = readRecords(layout, sheet, context);
    const dates = records.map(({ date }) => date);
    const columns = columnsOf(layout, records, context);
    return {
      sheetName: sheet.name,
      header: columns
        .map(({ metric }) => metric)
        .toSorted()
        .join(' '),
      dates,
      metrics: readColumns(columns, context).map((series) => ({
        metric: series.metric,
        valueByDate: valuesByDay(series, dates, context),
      })),
    };
  });
}

function columnsOf({ header, dateColumns }: Layout, records: DatedRow[], { note }: FileContext): Column[] {
  const names = metricNames(header.cells).map((name, column) => (dateColumns.includes(column) ? '' : name));
  const unnamed = new Set(
    records.flatMap(({ row }) =>
      row.cells.flatMap((text, column) =>
        !names[column] && !dateColumns.includes(column) && looksLikeValue(text) ? [column + 1] : [],
      ),
    ),
  );
  if (unnamed.size > 0) note(`Columns left out for want of a heading: ${listed([...unnamed])}.`);
  const [name, value] = [nameHeading, valueHeading].map((pattern) =>
    names.findIndex((each) => pattern.test(foldText(each))),
  );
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

/** Sheets for January and February share their metrics. Those for running and cycling meet on a day, and do not. */
function keepSheetsApart(tables: Table[]): Table[] {
  if (tables.length === 1) return tables;
  const seen = new Map<string, number>();
  const contested = new Set<string>();
  for (const { metric, valueByDate } of tables.flatMap(({ metrics }) => metrics)) {
    for (const [date, value] of valueByDate) {
      const key = `${date} ${metric}`;
      if ((seen.get(key) ?? value) !== value) contested.add(metric);
      seen.set(key, value);
    }
  }
  const prefixes = metricNames(
    tables.map(({ sheetName }, index) => (toSnakeCase(sheetName) ? sheetName : `sheet ${index + 1}`)),
  );
  return tables.map((table, index) => ({
    ...table,
    metrics: table.metrics.map((each) =>
      contested.has(each.metric) ? { ...each, metric: `${prefixes[index]}_${each.metric}` } : each,
    ),
  }));
}

function tablesToRows(tables: Table[]): { header: string; date: string; readings: Map<string, number> }[] {
  return [...Map.groupBy(tables, ({ header }) => header)].flatMap(([header, alike]) => {
    const readingsByDate = new Map(
      alike.flatMap(({ dates }) => dates).map((date) => [date, new Map<string, number>()]),
    );
    for (const { metric, valueByDate } of alike.flatMap(({ metrics }) => metrics))
      for (const [date, value] of valueByDate) readingsByDate.get(date)?.set(metric, value);
    return Array.from(readingsByDate, ([date, readings]) => ({ header, date, readings }));
  });
}
