/** A figure against the person's usual: the median of the eight weeks before it, and the middle half of them. */
import { addDays, daysBetween, periodStart, spanToSql, textToSql, type Host } from '@shenas/sdk/browser';

const weeksOfUsual = 8;
const leastDays = 7;
const leastWeeks = 3;
const recentDays = 14;

export interface Usual {
  low: number;
  median: number;
  high: number;
}

export interface DailyFigure {
  date: string;
  value: number | null;
  usual: Usual | null;
  /** The latest day with a value, up to `date`. */
  last: string | null;
  /** The days up to `date`, oldest first. */
  recent: (number | null)[];
}

export async function loadDailyFigure(
  host: Pick<Host, 'query'>,
  metric: string,
  date: string,
): Promise<DailyFigure> {
  const ofMetric = `FROM metrics.daily WHERE metric = ${textToSql(metric)}`;
  const rows = await host.query<{ date: string; value: number }>(
    `SELECT date, value ${ofMetric} AND ${spanToSql({ from: addDays(date, -7 * weeksOfUsual), to: date })} ORDER BY date`,
  );
  const [latest] =
    rows.length > 0
      ? rows.slice(-1)
      : await host.query<{ date: string | null }>(
          `SELECT max(date) AS date ${ofMetric} AND date <= DATE '${date}'`,
        );
  const valueOn = (day: string): number | null => rows.find((row) => row.date === day)?.value ?? null;
  const before = rows.filter((row) => row.date < date).map(({ value }) => value);
  return {
    date,
    value: valueOn(date),
    usual: before.length >= leastDays ? usualOf(before) : null,
    last: latest?.date ?? null,
    recent: Array.from({ length: recentDays }, (_, index) => valueOn(addDays(date, index + 1 - recentDays))),
  };
}

export interface WeekFigure {
  currency: string | null;
  from: string;
  /** The latest day that the statements reach, which is before `from` when they are out of date. */
  to: string;
  /** A decimal. */
  spent: string;
  /** Of the same weekdays in earlier weeks. */
  usual: Usual | null;
  /** Those weeks and this one, oldest first. */
  recent: (number | null)[];
}

/** One for each currency used this week, the most used first; failing that, the one used last. */
export async function loadWeekFigures(host: Pick<Host, 'query'>, today: string): Promise<WeekFigure[]> {
  const from = periodStart(today, 'week');
  const earliest = addDays(from, -7 * weeksOfUsual);
  const rows = await host.query<{
    currency: string | null;
    first: string;
    last: string;
    weeks: string[] | null;
    spent: string[] | null;
  }>(
    `WITH known AS MATERIALIZED (SELECT date, amount, currency FROM metrics.transactions WHERE date <= DATE '${today}'),
     reach AS (
       SELECT currency, min(date) AS "first", max(date) AS "last", count(*) FILTER (date >= DATE '${earliest}') AS uses
       FROM known GROUP BY currency
     ),
     weeks AS (
       SELECT reach.currency, date_trunc('week', date)::DATE AS week, -sum(amount) AS spent
       FROM known JOIN reach ON known.currency IS NOT DISTINCT FROM reach.currency
       WHERE amount < 0 AND date >= DATE '${earliest}' AND isodow(date) <= isodow("last") GROUP BY ALL
     )
     SELECT reach.currency, "first", "last", list(week::VARCHAR ORDER BY week) AS weeks, list(spent::VARCHAR ORDER BY week) AS spent
     FROM reach LEFT JOIN weeks ON weeks.currency IS NOT DISTINCT FROM reach.currency
     GROUP BY reach.currency, "first", "last", uses ORDER BY "last" >= DATE '${from}' DESC, uses DESC, "last" DESC`,
  );
  return rows
    .filter(({ last }, index) => last >= from || index === 0)
    .map(({ currency, first, last, weeks, spent }) => {
      const spentIn = (week: string): string => spent?.[weeks?.indexOf(week) ?? -1] ?? '0';
      // A week with no payment is a zero only if the statements had begun by then.
      const recent = Array.from({ length: daysBetween(earliest, from) / 7 + 1 }, (_, index) =>
        addDays(earliest, 7 * index),
      ).map((week) => (week >= first || week === from ? Number(spentIn(week)) : null));
      const before = recent.slice(0, -1).filter((amount) => amount !== null);
      return {
        currency,
        from,
        to: last,
        spent: spentIn(from),
        usual: before.length >= leastWeeks ? usualOf(before) : null,
        recent,
      };
    });
}

function usualOf(values: number[]): Usual {
  const sorted = values.toSorted((a, b) => a - b);
  const quantile = (share: number): number => {
    const place = share * (sorted.length - 1);
    const [below = 0, above = below] = sorted.slice(Math.floor(place));
    return below + (above - below) * (place % 1);
  };
  return { low: quantile(0.25), median: quantile(0.5), high: quantile(0.75) };
}
