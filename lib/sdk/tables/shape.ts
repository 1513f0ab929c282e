import { looksLikeDate } from './dates.ts';
import { looksLikeNumber } from './decimals.ts';
import type { TableRow } from './delimited.ts';
import { sampleSheets } from './sheets.ts';
import { foldText } from './text.ts';

/**
 * For `shapeOf`: the same for two exports from one place, whatever their titles and rows.
 * It is the header, or else the place of the dates, and the way in which a date is written.
 */
export function tableShape({ head }: { head: Uint8Array }): string | undefined {
  const rows = sampleSheets(head).find((sheet) => sheet.rows.length > 0)?.rows ?? [];
  // A title or a total may hold a date too, but most dated rows are records.
  const alike = Map.groupBy(
    rows.filter((row) => dateColumn(row) >= 0),
    dateColumn,
  );
  const dated =
    [...alike.values()]
      .toSorted((a, b) => a.length - b.length)
      .at(-1)
      ?.find(({ cells }) => cells.some(looksLikeNumber)) ?? rows.findLast((row) => dateColumn(row) >= 0);
  const header = rows
    .slice(0, dated ? rows.indexOf(dated) : 1)
    .filter(({ cells }) => !cells.some((cell) => looksLikeDate(cell) || /\d{4}/.test(cell)))
    .toSorted((a, b) => filled(a) - filled(b))
    .at(-1);
  const date = dated?.cells.find(looksLikeDate) ?? '';
  if (header && filled(header) > 1) return JSON.stringify([header.cells.map(foldText), datePattern(date)]);
  return dated && JSON.stringify([dated.cells.length, dateColumn(dated), datePattern(date)]);
}

/** `3/4/2025` and `13/04/2025 10:15` are both `d/d/y`. */
export function datePattern(date: string): string {
  return date
    .replace(/[ T,]+\d\d?:.*/, '')
    .replace(/\d+|\p{L}+/gu, (part) => (/\D/.test(part) ? 'name' : part.length > 2 ? 'y' : 'd'))
    .replaceAll(' ', '');
}

function dateColumn({ cells }: TableRow): number {
  return cells.findIndex(looksLikeDate);
}

function filled({ cells }: TableRow): number {
  return cells.filter(Boolean).length;
}
