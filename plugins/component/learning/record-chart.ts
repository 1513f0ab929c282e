/** Past forecasts, their intervals and what happened. SVG in percentages, so it follows the theme and any width. */
import { formatCompact } from '@shenas/sdk/browser';
import { css, html, svg, type CSSResult, type TemplateResult } from 'lit';
import type { PastForecast } from './answers.ts';
import { amountToText, dayToText, isMinutes, spanToText } from './text.ts';

export const chartStyles: CSSResult = css`
  figure {
    display: grid;
    align-content: start;
    gap: 0.375rem;
    margin: 0;
  }
  .plot {
    width: calc(100% - 2.75rem);
    height: 10rem;
    margin: 0.5rem 0 1.25rem 2.75rem;
    overflow: visible;
  }
  .plot text {
    fill: var(--color-muted);
    font-size: 0.6875rem;
  }
  .grid {
    stroke: var(--color-border);
  }
  .interval {
    fill: var(--color-chart-2);
    opacity: 0.25;
  }
  .predicted {
    stroke: var(--color-chart-2);
    stroke-width: 2;
  }
  .actual {
    fill: var(--color-text);
  }
  figcaption.row {
    gap: 0.125rem 1rem;
  }
  figcaption svg {
    width: 0.875rem;
    height: 0.625rem;
    margin-right: 0.375rem;
  }
`;

export function renderRecordChart(past: PastForecast[], coverage: string): TemplateResult {
  const [first, last] = [past[0], past.at(-1)];
  if (!first || !last) return html``;
  const { unit } = first;
  const values = past.flatMap(({ low, high, actual }) => [low, high, actual]);
  const inHours = isMinutes(unit) && Math.max(...values) > 120;
  const divisor = inHours ? 60 : 1;
  const ticks = ticksAround(Math.min(...values) / divisor, Math.max(...values) / divisor);
  const [bottom = 0, top = 1] = [ticks[0], ticks.at(-1)];
  const y = (value: number): number => (100 * (top - value / divisor)) / (top - bottom);

  // By date, so that days with nothing recorded show as gaps.
  const starts = past.map(({ date }) => Date.parse(date));
  const gaps = starts.slice(1).map((start, index) => start - (starts[index] ?? 0));
  const slot = gaps.length > 0 ? Math.min(...gaps) : 1;
  const span = Date.parse(last.date) - Date.parse(first.date) + slot;
  const width = Math.min(6, (80 * slot) / span);
  const x = (date: string): number => (100 * (Date.parse(date) - Date.parse(first.date) + slot / 2)) / span;

  const held = past.filter(({ low, high, actual }) => low <= actual && actual <= high).length;
  const summary = `The ${coverage} interval held ${held} of these ${past.length}.`;
  const mark = (one: PastForecast) => {
    const [middle, left] = [x(one.date), x(one.date) - width / 2];
    return svg`<g>
      <title>${spanToText(one)}: ${amountToText(one.actual, unit)}, forecast ${amountToText(one.predicted, unit)}</title>
      <rect class="interval" x="${left}%" width="${width}%" y="${y(one.high)}%" height="${y(one.low) - y(one.high)}%" rx="2" />
      <line class="predicted" x1="${left}%" x2="${left + width}%" y1="${y(one.predicted)}%" y2="${y(one.predicted)}%" />
      <circle class="actual" cx="${middle}%" cy="${y(one.actual)}%" r="2.5" />
    </g>`;
  };
  const gridLine = (tick: number) => svg`
    <line class="grid" x1="0" x2="100%" y1="${y(tick * divisor)}%" y2="${y(tick * divisor)}%" />
    <text x="-8" y="${y(tick * divisor)}%" dy="0.35em" text-anchor="end">${formatCompact(tick)}${inHours ? ' h' : ''}</text>`;

  return html`<figure>
    <svg class="plot" role="img" aria-label="Forecasts against what happened. ${summary}">
      ${ticks.map(gridLine)} ${past.map(mark)}
      <text x="0" y="100%" dy="1.5em">${dayToText(first.date)}</text>
      <text x="100%" y="100%" dy="1.5em" text-anchor="end">${dayToText(last.until)}</text>
    </svg>
    <figcaption class="row muted">
      <span
        ><svg aria-hidden="true"><circle class="actual" cx="50%" cy="50%" r="3" /></svg>What happened</span
      >
      <span
        ><svg aria-hidden="true"><line class="predicted" x2="100%" y1="50%" y2="50%" /></svg>Forecast</span
      >
      <span
        ><svg aria-hidden="true"><rect class="interval" width="100%" height="100%" /></svg>${summary}</span
      >
    </figcaption>
  </figure>`;
}

/** Round numbers from at most `least` to at least `most`. */
function ticksAround(least: number, most: number): number[] {
  const rough = (most - least || Math.abs(most) || 1) / 4;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const from = Math.floor(least / step);
  const count = Math.max(2, Math.ceil(most / step) - from + 1);
  return Array.from({ length: count }, (_, index) => (from + index) * step);
}
