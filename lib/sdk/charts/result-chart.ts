import { html, nothing, type TemplateResult } from 'lit';
import { formatCompact, formatDate, formatNumber } from '../browser/format.ts';
import type { ResultView } from '../browser/query-result.ts';
import { countOf } from '../browser/text.ts';
import { renderPlot, type Drawing } from './plot.ts';
import { longestJoin, type ResultSeries } from './result-series.ts';

const dayMs = 86_400_000;
const colors = ['chart-1', 'chart-2', 'chart-3', 'chart-4', 'text', 'danger', 'control-border', 'success'];

/** A query's rows as lines, bars or dots, or the reason why they cannot be drawn. */
export function renderResultChart(
  drawn: ResultSeries,
  shape: Exclude<ResultView['shape'], 'table'>,
): TemplateResult {
  const { problem, series, chosen, leftOut } = drawn;
  if (problem) return html`<p class="warning">${problem}</p>`;
  const label = `${series.map(({ name }) => name).join(', ')} by ${chosen.x}`;
  return html`
    ${renderPlot(label, seriesToDrawing(drawn, shape))}
    ${leftOut > 0 ? html`<p class="muted">Not drawn, for lack of a value: ${countOf(leftOut, 'row')}.</p>` : nothing}
  `;
}

function seriesToDrawing(drawn: ResultSeries, shape: Exclude<ResultView['shape'], 'table'>): Drawing {
  const { series, chosen, xKind, labels } = drawn;
  const xs = [...new Set(series.flatMap(({ points }) => points.map(({ x }) => x)))].sort((a, b) => a - b);
  const isTime = xKind === 'date' || xKind === 'timestamp';
  const { tick, title } = axisTexts(drawn, xs);
  const timeTicks = isTime ? spreadTicks(xs) : [];
  return (theme) => ({
    type: shape,
    data: {
      labels,
      datasets: series.map(({ name, points }, index) => {
        const color = theme(`--color-${colors[index]}`);
        const dots = { pointRadius: xs.length > 60 && shape === 'line' ? 1.5 : 3, pointBorderWidth: 0 };
        return {
          label: name,
          data: points,
          backgroundColor: color,
          borderColor: color,
          ...(shape === 'bar' ? { borderRadius: 3, maxBarThickness: 40 } : { ...dots, borderWidth: 1.75 }),
          // Nothing is missing between two arbitrary numbers or instants.
          ...(shape === 'line' &&
            (xKind === 'date' || xKind === 'text') && {
              spanGaps: xKind === 'text' ? 1 : longestJoin(points),
            }),
        };
      }),
    },
    options: {
      parsing: false,
      interaction: { mode: 'nearest', axis: shape === 'scatter' ? 'xy' : 'x', intersect: false },
      scales: {
        x: {
          type: xKind === 'text' ? 'category' : 'linear',
          bounds: isTime ? 'data' : 'ticks',
          offset: shape === 'bar' || xKind === 'text',
          title: { display: xKind === 'number', text: chosen.x },
          grid: { display: false },
          border: { color: theme('--color-control-border') },
          afterBuildTicks: (axis) => void (isTime && (axis.ticks = timeTicks.map((value) => ({ value })))),
          ticks: {
            maxRotation: xKind === 'text' ? 60 : 0,
            autoSkipPadding: xKind === 'text' ? 0 : 16,
            callback: (value) => tick(Number(value)),
          },
        },
        y: {
          title: { display: series.length === 1, text: chosen.y === '*' ? series[0]?.name : chosen.y },
          grid: { color: theme('--color-border'), drawTicks: false },
          border: { display: false },
          ticks: { padding: 8, maxTicksLimit: 6, callback: (value) => numberToTick(Number(value)) },
        },
      },
      plugins: {
        legend: { display: series.length > 1, align: 'end', labels: { boxWidth: 10, boxHeight: 10 } },
        tooltip: {
          callbacks: {
            title: ([hit]) => title(hit?.parsed.x ?? 0),
            label: ({ dataset, parsed }) => `${dataset.label}: ${formatNumber(parsed.y ?? 0, 6)}`,
          },
        },
      },
    },
  });
}

function numberToTick(value: number): string {
  return Math.abs(value) >= 100_000 && value % 1000 === 0 ? formatCompact(value) : formatNumber(value, 6);
}

function axisTexts(
  { xKind, labels }: ResultSeries,
  xs: number[],
): Record<'tick' | 'title', (x: number) => string> {
  if (xKind === 'number')
    return { tick: (x) => x.toLocaleString(undefined, { useGrouping: false }), title: String };
  if (xKind === 'text')
    return {
      tick: (x) => (labels[x] ?? '').replace(/^(.{18}).{2,}$/su, '$1…'),
      title: (x) => labels[x] ?? '',
    };
  const as = (options: Intl.DateTimeFormatOptions) => (x: number) =>
    formatDate(new Date(x).toISOString(), options);
  const days = ((xs.at(-1) ?? 0) - (xs[0] ?? 0)) / dayMs;
  const hasHours = xs.some((x) => x % dayMs !== 0);
  const title = as(hasHours ? { dateStyle: 'medium', timeStyle: 'long' } : { dateStyle: 'medium' });
  if (hasHours && days < 7)
    return {
      title,
      tick: as({ weekday: 'short', hour: 'numeric', minute: '2-digit', timeZoneName: 'short' }),
    };
  return {
    title,
    tick: as(days > 180 ? { month: 'short', year: 'numeric' } : { month: 'short', day: 'numeric' }),
  };
}

/** Ticks on values that the data has, so that a month's bar stands over its own name. */
function spreadTicks(xs: number[]): number[] {
  const gap = ((xs.at(-1) ?? 0) - (xs[0] ?? 0)) / 6.5;
  const ticks: number[] = [];
  for (const x of xs) if (x - (ticks.at(-1) ?? -Infinity) >= gap) ticks.push(x);
  return ticks;
}
