import { linkTo, type ResultView } from '@shenas/sdk/browser';
import { html, type TemplateResult } from 'lit';
import type { Table } from './schema.ts';

export const examples: { question: string; reads: string; shape: ResultView['shape']; sql: string }[] = [
  {
    question: 'What do I have, and since when?',
    reads: 'daily',
    shape: 'table',
    sql: `SELECT metric, count(*) AS days, min(date) AS since, max(date) AS until
FROM metrics.daily
GROUP BY metric
ORDER BY days DESC`,
  },
  {
    question: 'On which weekday do I walk most?',
    reads: 'daily',
    shape: 'bar',
    sql: `SELECT dayname(date) AS weekday, round(avg(value)) AS steps
FROM metrics.daily
WHERE metric = 'steps'
GROUP BY weekday, isodow(date)
ORDER BY isodow(date)`,
  },
  {
    question: 'How does my resting pulse go with my sleep?',
    reads: 'daily',
    shape: 'scatter',
    sql: `SELECT round(sleep.value / 60, 2) AS hours_asleep, pulse.value AS resting_hr
FROM metrics.daily sleep JOIN metrics.daily pulse USING (date)
WHERE sleep.metric = 'asleep_min' AND pulse.metric = 'resting_hr'`,
  },
  {
    question: 'How many hours do I train each month?',
    reads: 'workouts',
    shape: 'line',
    sql: `SELECT date_trunc('month', date)::DATE AS month, round(sum(duration_s) / 3600, 1) AS hours
FROM metrics.workouts
GROUP BY month
ORDER BY month`,
  },
  {
    question: 'Whom do I pay the most?',
    reads: 'transactions',
    shape: 'table',
    sql: `SELECT payee, currency, -sum(amount) AS paid, count(*) AS payments
FROM metrics.transactions
WHERE amount < 0
GROUP BY payee, currency
ORDER BY currency, paid DESC`,
  },
];

export function renderExamples(tables: Table[]): TemplateResult {
  const possible = examples.filter(({ reads }) =>
    tables.some(({ schema, name }) => schema === 'metrics' && name === reads),
  );
  return html`<section class="card stack" aria-labelledby="examples" ?hidden=${possible.length === 0}>
    <h2 id="examples">Start from a question</h2>
    <ul class="list">
      ${possible.map(({ question, shape, sql }) => html`<li><a href=${linkTo('explore', { sql, shape })}>${question}</a></li>`)}
    </ul>
  </section>`;
}
