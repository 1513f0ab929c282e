import {
  addDays,
  describeMetric,
  formatMinutes,
  countOf,
  textToSql,
  type Host,
  type PageContext,
} from '@shenas/sdk/browser';

/** Something that is done on a day or not. */
export interface Habit {
  title: string;
  color: string;
  format(amount: number): string;
  /** A SELECT of `date` and `amount`, one row a day. A day counts when its amount is above zero. */
  days: string;
  focus?: string;
}

export interface Streaks extends Habit {
  /** The run of days that ends today or yesterday: today's may be still to come. */
  current: number;
  longest: { days: number; from: string; to: string };
  last: string;
  amountByDate: Map<string, number>;
}

const habitByView = new Map<string, Habit>([
  [
    'workouts',
    {
      title: 'Working out',
      color: '--color-chart-3',
      format: formatMinutes,
      // A workout of no known length still makes its day count.
      days: 'SELECT date, greatest(sum(duration_s) / 60, 1) AS amount FROM metrics.workouts GROUP BY date',
    },
  ],
  [
    'journal',
    {
      title: 'Journaling',
      color: '--color-chart-4',
      format: (notes) => countOf(notes, 'note'),
      days: 'SELECT date, count(*) AS amount FROM metrics.journal GROUP BY date',
    },
  ],
]);

export function listHabits(metrics: string[], views: string[]): Habit[] {
  const amounts = metrics.map(describeMetric).filter(({ shape }) => shape === 'bar');
  return [
    ...amounts.map((metric) => ({
      ...metric,
      days: `SELECT date, value AS amount FROM metrics.daily WHERE metric = ${textToSql(metric.name)}`,
      focus: `metric:${metric.name}`,
    })),
    ...[...habitByView].filter(([view]) => views.includes(view)).map(([, habit]) => habit),
  ];
}

interface Found {
  longest_from: string | null;
  longest_to: string;
  longest_days: number;
  last_to: string;
  last_days: number;
  dates: string[] | null;
  amounts: number[] | null;
}

/** Undefined for a habit that was never done. It takes every day, so that a change of range need not ask again. */
export async function loadStreaks(
  host: Pick<Host, 'query'>,
  habit: Habit,
  { today }: Pick<PageContext, 'today'>,
): Promise<Streaks | undefined> {
  const [found] = await host.query<Found>(
    `WITH days AS MATERIALIZED (SELECT * FROM (${habit.days}) WHERE date <= DATE '${today}'),
     numbered AS (SELECT date, date - row_number() OVER (ORDER BY date)::INTEGER AS run FROM days WHERE amount > 0),
     runs AS (SELECT min(date) AS began, max(date) AS ended, count(*) AS length FROM numbered GROUP BY run)
     SELECT * FROM
       (SELECT arg_max(began, (length, ended)) AS longest_from, arg_max(ended, (length, ended)) AS longest_to,
          max(length) AS longest_days, max(ended) AS last_to, arg_max(length, ended) AS last_days FROM runs),
       (SELECT list(date::VARCHAR ORDER BY date) AS dates, list(amount::DOUBLE ORDER BY date) AS amounts
        FROM days)`,
  );
  if (!found?.longest_from) return undefined;
  return {
    ...habit,
    current: found.last_to >= addDays(today, -1) ? found.last_days : 0,
    longest: { days: found.longest_days, from: found.longest_from, to: found.longest_to },
    last: found.last_to,
    amountByDate: new Map(found.dates?.map((date, index) => [date, found.amounts?.[index] ?? 0])),
  };
}
