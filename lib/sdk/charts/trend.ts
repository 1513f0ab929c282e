import { html, type TemplateResult } from 'lit';
import { goTo } from '../browser/address.ts';
import { periodStarts, type Span } from '../browser/days.ts';
import { formatCompact, periodToLabel, periodToTick } from '../browser/format.ts';
import type { Axis } from '../browser/metrics.ts';
import { whenOpen } from '../browser/when-open.ts';
import { renderPlot, type Drawing } from './plot.ts';

export interface Trend<Value extends number | string = number> {
  /** What a value is: `Steps a day`. */
  label: string;
  span: Span;
  /** By the first day of each period. A period that is missing is a gap, not a zero. */
  valueByStart: Map<string, Value>;
  shape: 'bar' | 'line';
  /** A theme variable. */
  color: string;
  format(value: Value): string;
  axis?: Axis;
  /** Where a period's value leads. */
  linkOf(start: string): string;
}

/** A value over time, and the same numbers as a table for the keyboard and screen readers. */
export function renderTrend<Value extends number | string>(trend: Trend<Value>): TemplateResult {
  return html`
    ${renderPlot(`${trend.label}, by ${trend.span.period}. The numbers follow.`, trendToDrawing(trend))}
    <details>
      <summary>Numbers<span class="visually-hidden">: ${trend.label}</span></summary>
      ${whenOpen(() => renderNumbers(trend))}
    </details>
  `;
}

function renderNumbers<Value extends number | string>(trend: Trend<Value>): TemplateResult {
  const { label, span, valueByStart, format, linkOf } = trend;
  const recorded = [...valueByStart].toSorted(([a], [b]) => b.localeCompare(a));
  return html`<div class="numbers">
    <table>
      <thead>
        <tr>
          <th scope="col">When</th>
          <th scope="col" class="number">${label}</th>
        </tr>
      </thead>
      <tbody>
        ${recorded.map(
          ([start, value]) =>
            html`<tr>
              <th scope="row">${periodToLabel(start, span.period)}</th>
              <td class="number"><a href=${linkOf(start)}>${format(value)}</a></td>
            </tr>`,
        )}
      </tbody>
    </table>
  </div>`;
}

function trendToDrawing<Value extends number | string>(trend: Trend<Value>): Drawing {
  const { span, valueByStart, shape, color, format, linkOf, axis = { per: 1, tick: formatCompact } } = trend;
  const starts = periodStarts(span);
  const values = starts.map((start) => valueByStart.get(start));
  const data = values.map((value) => (value === undefined ? null : Number(value) / axis.per));
  return (theme) => ({
    type: shape,
    data: {
      labels: starts.map((start) => periodToTick(start, span.period)),
      datasets: [
        {
          data,
          backgroundColor: theme(color),
          borderColor: theme(color),
          ...(shape === 'bar'
            ? { borderRadius: 3, maxBarThickness: 28, categoryPercentage: 0.85 }
            : {
                borderWidth: 1.75,
                borderJoinStyle: 'round',
                pointRadius: valueByStart.size > 40 ? 1.75 : 3,
                pointBorderWidth: 0,
                pointHoverRadius: 4,
              }),
        },
      ],
    },
    options: {
      interaction: { mode: 'index', intersect: false },
      onClick(_event, [hit]) {
        const start = hit && starts[hit.index];
        if (start && valueByStart.has(start)) goTo(linkOf(start));
      },
      scales: {
        x: {
          grid: { display: false },
          border: { color: theme('--color-control-border') },
          ticks: { maxRotation: 0, maxTicksLimit: 6, autoSkipPadding: 16, sampleSize: 6 },
        },
        y: {
          grid: { color: theme('--color-border'), drawTicks: false },
          border: { display: false },
          ticks: { padding: 8, maxTicksLimit: 5, callback: (units) => axis.tick(Number(units)) },
        },
      },
      plugins: {
        tooltip: {
          callbacks: {
            title: ([hit]) => periodToLabel(starts[hit?.dataIndex ?? 0] ?? span.from, span.period),
            label({ dataIndex }) {
              const value = values[dataIndex];
              return value === undefined ? 'Nothing recorded' : format(value);
            },
          },
        },
      },
    },
  });
}
