import { countOf } from '@shenas/sdk/browser';

/** A decimal as text, so that money reaches the page without passing through a float. */
export type Amount = `${number}`;

export interface Measure {
  title: string;
  /** The theme variable that colours the bars. */
  color: string;
  /** A SELECT of `date`, `value` and `unit`. Values of different units are never combined. */
  rows: string;
  combine: 'avg' | 'sum';
  /** What a value in the table is. */
  column: string;
  /** The words beside the headline figure, given the number of rows behind it. */
  caption(count: number): string;
  format(value: Amount, unit: string): string;
  /** Values are minutes, so the axis should count in hours. */
  isDuration?: boolean;
  whenEmpty: string;
}

const daily = (metric: string): string =>
  `SELECT date, value, '' AS unit FROM metrics.daily WHERE metric = '${metric}'`;

export const measures: Measure[] = [
  {
    title: 'Steps',
    color: '--color-chart-1',
    rows: daily('steps'),
    combine: 'avg',
    column: 'Steps a day',
    caption: (count) => `a day, over ${countOf(count, 'recorded day')}`,
    format: (value) => Math.round(Number(value)).toLocaleString(),
    whenEmpty: 'No steps yet. They come from Apple Health or a Garmin watch.',
  },
  {
    title: 'Sleep',
    color: '--color-chart-2',
    rows: daily('asleep_min'),
    combine: 'avg',
    column: 'Asleep a night',
    caption: (count) => `a night, over ${countOf(count, 'recorded night')}`,
    format: formatMinutes,
    isDuration: true,
    whenEmpty: 'No sleep yet. It comes from Apple Health or a Garmin watch.',
  },
  {
    title: 'Workouts',
    color: '--color-chart-3',
    rows: "SELECT date, duration_s / 60 AS value, '' AS unit FROM metrics.workouts",
    combine: 'sum',
    column: 'Time in workouts',
    caption: (count) => `in ${countOf(count, 'workout')}`,
    format: formatMinutes,
    isDuration: true,
    whenEmpty: 'No workouts yet. They come from Garmin activities or Apple Health.',
  },
  {
    title: 'Spending',
    color: '--color-chart-4',
    rows: "SELECT date, -amount AS value, coalesce(currency, '') AS unit FROM metrics.transactions WHERE amount < 0",
    combine: 'sum',
    column: 'Money out',
    caption: (count) => `in ${countOf(count, 'payment')}`,
    format: formatMoney,
    whenEmpty: 'No spending yet. It comes from a bank statement, as CSV or OFX.',
  },
];

function formatMinutes(value: Amount): string {
  const total = Math.round(Number(value));
  const hours = Math.floor(total / 60);
  if (hours === 0) return `${total} min`;
  return total % 60 === 0 ? `${hours.toLocaleString()} h` : `${hours.toLocaleString()} h ${total % 60} min`;
}

function formatMoney(value: Amount, currency: string): string {
  // Intl throws on anything but three letters, and a source may name its currency otherwise.
  if (/^[A-Za-z]{3}$/.test(currency))
    return new Intl.NumberFormat(undefined, { style: 'currency', currency }).format(value);
  const digits = new Intl.NumberFormat(undefined, { minimumFractionDigits: 2, maximumFractionDigits: 10 });
  return `${digits.format(value)} ${currency}`.trim();
}
