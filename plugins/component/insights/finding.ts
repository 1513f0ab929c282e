import {
  countOf,
  describeMetric,
  formatDate,
  formatNumber,
  goTo,
  linkToDay,
  linkToQuery,
  textToSql,
  type Metric,
} from '@shenas/sdk/browser';
import { renderPlot, type Drawing, type Theme } from '@shenas/sdk/charts';
import { dayToDate, findingToSentence, type Finding } from '@shenas/sdk/insights';
import type { ScaleOptions } from 'chart.js';
import { html, type TemplateResult } from 'lit';

export function renderFinding(finding: Finding): TemplateResult {
  const { lagDays, correlation, points, q } = finding;
  const [a, b] = [describeMetric(finding.a), describeMetric(finding.b)];
  const title = `${a.title}${lagDays === 0 ? ' and' : ', then'} ${b.title.toLowerCase()}`;
  const size = Number(Math.abs(correlation).toFixed(2));
  const strength = size < 0.3 ? 'Weak' : size < 0.5 ? 'Moderate' : 'Strong';
  return html`<section class="card stack" aria-label=${title}>
    <h2>${title}</h2>
    <p>${findingToSentence(finding)}</p>
    ${renderPlot(`${b.title} against ${a.title}, a dot for each day`, findingToDrawing(finding, a, b))}
    <p class="muted">
      ${strength} link over
      <a href=${linkToQuery(findingToSql(finding))}>${countOf(points.length, 'day')}</a> · correlation
      ${formatNumber(correlation, 2)} · q
      ${q < 0.001 ? `< ${formatNumber(0.001)}` : `= ${formatNumber(q, 3)}`}
    </p>
  </section>`;
}

function findingToSql({ a, b, lagDays }: Finding): string {
  const column = (name: string): string => `"${name.replaceAll('"', '""')}"`;
  return `SELECT a.date, a.value AS ${column(a)}, b.value AS ${column(lagDays ? `${b}_next_day` : b)}
FROM metrics.daily a JOIN metrics.daily b ON b.date = a.date${lagDays ? ' + 1' : ''}
WHERE a.metric = ${textToSql(a)} AND b.metric = ${textToSql(b)}
ORDER BY a.date DESC`;
}

function findingToDrawing({ points, effect }: Finding, a: Metric, b: Metric): Drawing {
  const toDot = (point: { a: number; b: number }) => ({ x: point.a / a.axis.per, y: point.b / b.axis.per });
  return (theme) => {
    const sorted = points.map((point) => point.a).toSorted((one, other) => one - other);
    const line = [sorted[0]!, sorted.at(-1)!].map((end) => toDot({ a: end, b: end * effect }));
    return {
      type: 'scatter',
      data: {
        datasets: [
          {
            data: line,
            showLine: true,
            borderColor: theme('--color-text'),
            borderWidth: 1.75,
            pointRadius: 0,
            pointHitRadius: 0,
            pointHoverRadius: 0,
          },
          {
            data: points.map(toDot),
            backgroundColor: `color-mix(in srgb, ${theme(b.color)} ${points.length > 1000 ? 30 : 55}%, transparent)`,
            hoverBackgroundColor: theme(b.color),
            pointRadius: points.length > 1000 ? 1.75 : 2.75,
            pointBorderWidth: 0,
          },
        ],
      },
      options: {
        interaction: { mode: 'nearest' },
        onClick(_event, [hit]) {
          const point = hit?.datasetIndex === 1 && points[hit.index];
          if (point) goTo(linkToDay(dayToDate(point.day), `metric:${a.name}`));
        },
        scales: { x: metricToScale(a, theme), y: metricToScale(b, theme) },
        plugins: {
          tooltip: {
            filter: ({ datasetIndex }, at) => datasetIndex === 1 && at === 0,
            callbacks: {
              title: ([hit]) => (hit ? formatDate(dayToDate(points[hit.dataIndex]!.day)) : ''),
              label: ({ dataIndex }) => [
                `${a.title} ${signed(a, points[dataIndex]!.a)}`,
                `${b.title} ${signed(b, points[dataIndex]!.b)}`,
              ],
            },
          },
        },
      },
    };
  };
}

function metricToScale(metric: Metric, theme: Theme): ScaleOptions<'linear'> {
  return {
    title: { display: true, text: metric.title },
    border: { display: false },
    grid: {
      drawTicks: false,
      color: ({ tick }) => theme(tick?.value === 0 ? '--color-control-border' : '--color-border'),
    },
    ticks: {
      padding: 6,
      maxRotation: 0,
      maxTicksLimit: 6,
      autoSkip: false,
      callback: (units) => (units === 0 ? 'usual' : signed(metric, Number(units) * metric.axis.per)),
    },
  };
}

function signed(metric: Metric, change: number): string {
  return `${change < 0 ? '−' : '+'}${metric.formatChange(Math.abs(change))}`;
}
