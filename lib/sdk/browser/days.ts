/** Calendar arithmetic on `YYYY-MM-DD`. All of it is in UTC, so the browser's zone cannot move a day. */

export type Period = 'day' | 'week' | 'month' | 'year';

/** Both ends are included. */
export interface Span {
  from: string;
  to: string;
  /** What one bar stands for. */
  period: Period;
}

const dayMs = 86_400_000;
const shortestSpanDays = 14;

export function isDate(text: string | null | undefined): text is string {
  return (
    /^\d{4}-\d\d-\d\d$/.test(text ?? '') && new Date(text ?? '').toJSON()?.startsWith(`${text}T`) === true
  );
}

export function addDays(date: string, days: number): string {
  return new Date(Date.parse(date) + days * dayMs).toISOString().slice(0, 10);
}

export function daysBetween(from: string, to: string): number {
  return (Date.parse(to) - Date.parse(from)) / dayMs;
}

/** From 0 for Monday. */
export function weekdayOf(date: string): number {
  return (new Date(date).getUTCDay() + 6) % 7;
}

/** The `rangeDays` that end on `last`, or all from `first` on. */
export function chooseSpan(first: string, last: string, rangeDays: number | null): Span {
  const days = Math.min(rangeDays ?? Infinity, Math.max(daysBetween(first, last) + 1, shortestSpanDays));
  return { from: addDays(last, 1 - days), to: last, period: periodFor(days) };
}

export function yearEnding(to: string): Pick<Span, 'from' | 'to'> {
  return { from: addDays(to, -364), to };
}

/** Weeks start on Monday, as in DuckDB's date_trunc. */
export function periodStart(date: string, period: Period): string {
  if (period === 'week') return addDays(date, -weekdayOf(date));
  if (period === 'month') return `${date.slice(0, 7)}-01`;
  return period === 'year' ? `${date.slice(0, 4)}-01-01` : date;
}

export function periodEnd(start: string, period: Period): string {
  const pastEnd = { day: 1, week: 7, month: 31, year: 366 }[period];
  return addDays(periodStart(addDays(start, pastEnd), period), -1);
}

/** The days of the period that begins on `start`, as far as they are in the span. */
export function periodWithin(start: string, { from, to, period }: Span): Pick<Span, 'from' | 'to'> {
  const end = periodEnd(start, period);
  return { from: start > from ? start : from, to: end < to ? end : to };
}

/** The first day of every period that the span touches. */
export function periodStarts({ from, to, period }: Span): string[] {
  const starts: string[] = [];
  for (let start = periodStart(from, period); start <= to; start = addDays(periodEnd(start, period), 1)) {
    starts.push(start);
  }
  return starts;
}

/** A condition on the column `date`. */
export function spanToSql({ from, to }: Pick<Span, 'from' | 'to'>, column = 'date'): string {
  if (!isDate(from) || !isDate(to)) throw new Error(`${from} to ${to} is not a span of dates`);
  return `${column} BETWEEN DATE '${from}' AND DATE '${to}'`;
}

/** Keeps a chart to about 120 bars. */
function periodFor(days: number): Period {
  if (days <= 120) return 'day';
  if (days <= 2 * 366) return 'week';
  return days <= 12 * 366 ? 'month' : 'year';
}
