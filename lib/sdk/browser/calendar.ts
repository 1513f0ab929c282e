import { instantToLocalDate } from '../local-date.ts';
import { chooseSpan, type Span } from './days.ts';
import type { Host } from './host.ts';

/** Where the person and their data are in time. */
export interface Calendar {
  timezone: string;
  /** The names of the views under `metrics`. A schema can be removed. */
  views: string[];
  today: string;
  /** The first and the latest day with any data, up to today. Null when there is none. */
  extent: { first: string; last: string } | null;
  /** The range that all pages share. It ends at the latest data, so that an old export shows. */
  span: Span;
}

const datedViews = ['daily_all', 'workouts_all', 'transactions_all', 'journal_all'];

export async function loadCalendar(host: Host): Promise<Omit<Calendar, 'span'>> {
  const [found] = await host.query<{ zone: string | null; views: string[] | null }>(
    `SELECT (SELECT value FROM config.settings WHERE name = 'timezone') AS zone, list(table_name) AS views
     FROM information_schema.tables WHERE table_schema = 'metrics'`,
  );
  const timezone = found?.zone ?? new Intl.DateTimeFormat().resolvedOptions().timeZone;
  const today = instantToLocalDate(Date.now(), timezone);
  const views = found?.views ?? [];
  const dates = datedViews
    .filter((view) => views.includes(view))
    .map((view) => `SELECT date FROM metrics.${view}`);
  if (dates.length === 0) return { timezone, views, today, extent: null };
  const [ends] = await host.query<{ first: string | null; last: string | null }>(
    `SELECT min(date) AS "first", max(date) AS "last" FROM (${dates.join(' UNION ALL ')})
     WHERE date BETWEEN DATE '1900-01-01' AND DATE '${today}'`,
  );
  return {
    timezone,
    views,
    today,
    extent: ends?.first && ends.last ? { first: ends.first, last: ends.last } : null,
  };
}

export function withSpan(calendar: Omit<Calendar, 'span'>, { days, end }: Host['range']): Calendar {
  const { first, last } = calendar.extent ?? { first: calendar.today, last: calendar.today };
  return { ...calendar, span: chooseSpan(first, end && days !== null && end < last ? end : last, days) };
}
