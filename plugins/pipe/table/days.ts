import { InputError, type FileContext, type Row } from '@shenas/sdk';
import { inSheet, quoteCell, readSheets, withPreview, type Sheet } from '@shenas/sdk/tables';
import { turnDaysDown } from './across.ts';
import { listed, readColumns } from './columns.ts';
import { findLayout } from './layout.ts';
import { columnsOf } from './named-columns.ts';
import { metricNames, toSnakeCase } from './names.ts';
import { valuesByDay } from './per-day.ts';
import { readRecords } from './records.ts';
import { splitIntoTables } from './sections.ts';

interface Table {
  sheetName: string;
  /** Tells this table from the person's others, whatever its file is called and however its columns are ordered. */
  header: string;
  dates: string[];
  metrics: { metric: string; valueByDate: Map<string, number> }[];
}

export function readDays(bytes: Uint8Array, context: FileContext): Row[] {
  const sheets = readSheets(bytes, { note: context.note }).filter(({ rows }) => rows.length > 0);
  const tables = sheets.flatMap((sheet) => {
    const found = inSheet(sheet, context.note, (note) => readSheet(sheet, { ...context, note }));
    if (found.length > 0) return found;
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
  if (tables.every(({ dates }) => dates.length === 0))
    throw new InputError('It has no row for a day up to today', 'Fill in a day, and import it again');
  if (tables.every(({ metrics }) => metrics.length === 0))
    throw new InputError('It has dates but no column of numbers', 'Add one, with a heading that names it');
  const rows = tablesToRows(keepSheetsApart(tables));
  context.note(`Metrics: ${listed([...new Set(rows.flatMap(({ readings }) => [...readings.keys()]))])}.`);
  return rows.map(({ readings, ...key }) => ({
    ...key,
    readings: JSON.stringify(Object.fromEntries([...readings].toSorted(([a], [b]) => (a < b ? -1 : 1)))),
  }));
}

function readSheet(sheet: Sheet, context: FileContext): Table[] {
  const turned = turnDaysDown(sheet);
  if (turned)
    context.note('The days run across, so each row was read as a metric; a "line" below is a column.');
  return splitIntoTables(turned ?? sheet.rows).flatMap(
    (rows) => readTable({ ...sheet, rows }, context) ?? [],
  );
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
    tables.map(({ sheetName }, index) => (toSnakeCase(sheetName) ? sheetName : `table ${index + 1}`)),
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
