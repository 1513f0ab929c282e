import { BarController, BarElement, CategoryScale, Chart, LinearScale, Tooltip } from 'chart.js';
import type { Measure } from './measures.ts';
import { periodToLabel, periodToTick } from './periods.ts';
import type { Series } from './series.ts';

Chart.register(BarController, BarElement, CategoryScale, LinearScale, Tooltip);

const compact = new Intl.NumberFormat(undefined, { notation: 'compact', maximumSignificantDigits: 3 });

/** A canvas cannot use CSS variables, so the theme is read here, and a change of theme needs a new drawing. */
export function drawBars(canvas: HTMLCanvasElement, measure: Measure, { points, span, unit }: Series): Chart {
  const style = getComputedStyle(canvas);
  const theme = (name: string): string => style.getPropertyValue(name).trim() || 'gray';
  const font = { family: style.fontFamily, size: 11 };
  const ticks = { color: theme('--color-muted'), font };
  const inHours = measure.isDuration && points.some(({ value }) => Number(value) > 120);
  const suffix = inHours ? ' h' : measure.isDuration ? ' min' : '';

  return new Chart(canvas, {
    type: 'bar',
    data: {
      labels: points.map(({ start }) => periodToTick(start, span.period)),
      datasets: [
        {
          data: points.map(({ value }) => (value === null ? null : Number(value) / (inHours ? 60 : 1))),
          backgroundColor: theme(measure.color),
          borderRadius: 3,
          maxBarThickness: 28,
          categoryPercentage: 0.85,
        },
      ],
    },
    options: {
      animation: false,
      maintainAspectRatio: false,
      interaction: { mode: 'index', intersect: false },
      scales: {
        x: {
          grid: { display: false },
          border: { color: theme('--color-control-border') },
          ticks: { ...ticks, maxRotation: 0, maxTicksLimit: 6, autoSkipPadding: 16 },
        },
        y: {
          grid: { color: theme('--color-border'), drawTicks: false },
          border: { display: false },
          ticks: {
            ...ticks,
            padding: 8,
            maxTicksLimit: 5,
            callback: (value) => compact.format(Number(value)) + suffix,
          },
        },
      },
      plugins: {
        tooltip: {
          displayColors: false,
          padding: 10,
          backgroundColor: theme('--color-text'),
          titleColor: theme('--color-surface'),
          bodyColor: theme('--color-surface'),
          titleFont: font,
          bodyFont: { ...font, size: 13 },
          callbacks: {
            title: ([bar]) => {
              const point = bar && points[bar.dataIndex];
              return point ? periodToLabel(point.start, span.period) : '';
            },
            label: ({ dataIndex }) => {
              const value = points[dataIndex]?.value;
              return value ? measure.format(value, unit) : 'Nothing recorded';
            },
          },
        },
      },
    },
  });
}
