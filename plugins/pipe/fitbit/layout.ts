import { instantToLocalDate, type FileContext, type Row } from '@shenas/sdk';
import type { Entry } from './entry.ts';
import type { Table } from './tables.ts';

interface Reader {
  table: Table;
  /** Leaves out the entries that no longer hold. */
  select?(entries: Entry[], context: FileContext): Entry[];
  read(entry: Entry, context: FileContext): Row | undefined;
}

export interface JsonLayout extends Reader {
  /** All of them match the file's start. */
  fields: RegExp[];
  /** For fields that other measurements share. */
  name?: RegExp;
}

export interface CsvLayout extends Reader {
  headings: string[];
  /** Headings that mark another measurement with the same columns. */
  without?: string[];
  name?: RegExp;
}

const quarterHourMs = 900_000;
let latest = { quarter: NaN, timezone: '', date: '' };

export function toIso(epochMs: number): string {
  return new Date(epochMs).toISOString();
}

export function toWallClock(epochMs: number): string {
  return toIso(epochMs).slice(0, 19);
}

/** Days change on a quarter of an hour in every zone, which saves most look-ups in a file of minutes. */
export function localDate(epochMs: number, { options: { timezone }, note }: FileContext): string {
  note(`Times in UTC were put on the days of ${timezone}.`);
  const quarter = Math.floor(epochMs / quarterHourMs);
  if (latest.quarter !== quarter || latest.timezone !== timezone) {
    latest = { quarter, timezone, date: instantToLocalDate(epochMs, timezone) };
  }
  return latest.date;
}
