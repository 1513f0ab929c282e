/** Calendar arithmetic on `YYYY-MM-DD`. All of it is in UTC, so the browser's zone cannot move a day. */

export type Period = 'day' | 'week' | 'month' | 'year';

export interface Span {
  from: string;
  to: string;
  /** What one bar stands for. */
  period: Period;
}

const dayMs = 86_400_000;
const shortestSpanDays = 14;

/** Ends at the latest data, not today, so that an old export shows. */
export function chooseSpan(first: string, last: string, rangeDays: number | null): Span {
  const recordedDays = (Date.parse(last) - Date.parse(first)) / dayMs + 1;
  const days = Math.min(rangeDays ?? Infinity, Math.max(recordedDays, shortestSpanDays));
  return { from: msToDate(Date.parse(last) - (days - 1) * dayMs), to: last, period: periodFor(days) };
}

/** The first day of every period that the span touches. Weeks start on Monday, as in DuckDB's date_trunc. */
export function periodStarts({ from, to, period }: Span): string[] {
  const cursor = new Date(from);
  if (period === 'week') cursor.setUTCDate(cursor.getUTCDate() - ((cursor.getUTCDay() + 6) % 7));
  if (period === 'month') cursor.setUTCDate(1);
  if (period === 'year') cursor.setUTCMonth(0, 1);
  const starts: string[] = [];
  while (cursor.getTime() <= Date.parse(to)) {
    starts.push(msToDate(cursor.getTime()));
    if (period === 'day' || period === 'week')
      cursor.setUTCDate(cursor.getUTCDate() + (period === 'day' ? 1 : 7));
    else cursor.setUTCMonth(cursor.getUTCMonth() + (period === 'month' ? 1 : 12));
  }
  return starts;
}

const dateFormat = (options: Intl.DateTimeFormatOptions): Intl.DateTimeFormat =>
  new Intl.DateTimeFormat(undefined, { ...options, timeZone: 'UTC' });
const fullDay = dateFormat({ dateStyle: 'medium' });
const shortDay = dateFormat({ month: 'short', day: 'numeric' });
const month = dateFormat({ month: 'short', year: 'numeric' });

export function periodToTick(start: string, period: Period): string {
  if (period === 'year') return start.slice(0, 4);
  return (period === 'month' ? month : shortDay).format(new Date(start));
}

export function periodToLabel(start: string, period: Period): string {
  if (period === 'day') return fullDay.format(new Date(start));
  return period === 'week' ? `Week of ${fullDay.format(new Date(start))}` : periodToTick(start, period);
}

export function spanToLabel({ from, to }: Span): string {
  return fullDay.formatRange(new Date(from), new Date(to));
}

/** Keeps a chart to about 120 bars. */
function periodFor(days: number): Period {
  if (days <= 120) return 'day';
  if (days <= 2 * 366) return 'week';
  return days <= 12 * 366 ? 'month' : 'year';
}

function msToDate(epochMs: number): string {
  return new Date(epochMs).toISOString().slice(0, 10);
}
