import { css, html, nothing, svg, type CSSResult, type TemplateResult } from 'lit';
import { guard } from 'lit/directives/guard.js';
import { goTo, linkToDay } from './address.ts';
import { addDays, daysBetween, periodStart, periodStarts, weekdayOf, yearEnding } from './days.ts';
import { formatDate } from './format.ts';
import { preference } from './preferences.ts';

export interface Heatmap {
  /** What it shows, for a screen reader. */
  label: string;
  /** The last day of the year that it shows. */
  to: string;
  valueByDate: Map<string, number>;
  /** A theme variable. */
  color: string;
  format(value: number): string;
  /** What a click opens on the day's page. */
  focus?: string;
}

const cell = 14;
const labelsWidth = 28;
const labelsHeight = 16;
const shades = [0.25, 0.5, 0.75, 1];

export const heatmapStyles: CSSResult = css`
  .heatmap {
    display: block;
    width: 100%;
    min-height: 7.5rem;
  }
  .heatmap text {
    fill: var(--color-muted);
    font-size: 9px;
  }
  .heatmap rect {
    cursor: pointer;
  }
  .heatmap rect.gap {
    fill: transparent;
    stroke: var(--color-border);
  }
  @media (width < 40rem) {
    .heatmap {
      mask-image: linear-gradient(to right, transparent 0.5rem, black 2.5rem);
    }
  }
`;

/** A year, shaded by quartile; a narrow screen shows its end. A day with no value is an outline, not a zero. */
export function renderHeatmap(heatmap: Heatmap): TemplateResult {
  const { label, to, valueByDate, color, focus } = heatmap;
  const dates = datesOfYear(to);
  const shown = dates.map((date) => valueByDate.get(date)).join();
  // Most changes of range leave the year as it is.
  return html`${guard([label, to, color, focus, shown, preference('units')], () => renderYear(heatmap, dates))}`;
}

let lastYear: string[] = [];

/** The calendars of a page show the same year. */
function datesOfYear(to: string): string[] {
  if (lastYear.at(-1) !== to) lastYear = periodStarts({ ...yearEnding(to), period: 'day' });
  return lastYear;
}

function renderYear(
  { label, to, valueByDate, color, format, focus }: Heatmap,
  dates: string[],
): TemplateResult {
  const values = dates.flatMap((date) => valueByDate.get(date) ?? []).toSorted((a, b) => a - b);
  const firstMonday = periodStart(yearEnding(to).from, 'week');
  const columnOf = (date: string): number => Math.floor(daysBetween(firstMonday, date) / 7);
  const xOf = (date: string): number => labelsWidth + columnOf(date) * cell;

  const squares = dates.map((date) => {
    const value = valueByDate.get(date);
    const shade = value === undefined ? 1 : shadeOf(value, values);
    return svg`<rect data-date=${date} class=${value === undefined ? 'gap' : nothing} x=${xOf(date)}
      y=${labelsHeight + weekdayOf(date) * cell} width="11" height="11" rx="2.5" fill="var(${color})" opacity=${shade}
      ><title>${formatDate(date)}: ${value === undefined ? 'nothing recorded' : format(value)}</title></rect>`;
  });
  const months = dates
    .filter((date) => date.endsWith('-01') && columnOf(date) < columnOf(to))
    .map((date) => svg`<text x=${xOf(date)} y="10">${formatDate(date, { month: 'short' })}</text>`);
  const weekdays = [0, 2, 4].map(
    (day) =>
      svg`<text y=${labelsHeight + day * cell + 9}>${formatDate(addDays(periodStart(to, 'week'), day), { weekday: 'short' })}</text>`,
  );
  const open = ({ target }: Event): void => {
    const date = (target as SVGElement).dataset.date;
    if (date) goTo(linkToDay(date, focus));
  };
  return html`<svg
    class="heatmap"
    viewBox="0 0 ${xOf(to) + cell} ${labelsHeight + 7 * cell}"
    preserveAspectRatio="xMaxYMin slice"
    role="img"
    aria-label="${label}: ${values.length} of ${dates.length} days have a value"
    @click=${open}
  >
    ${months}${weekdays}${squares}
  </svg>`;
}

/** By rank, so that one extreme day does not wash the others out. Equal values take the middle of their ranks. */
function shadeOf(value: number, sorted: number[]): number {
  if (value === 0) return 0.12;
  if (value === sorted.at(-1)) return 1;
  const share = (sorted.indexOf(value) + sorted.lastIndexOf(value) + 1) / 2 / sorted.length;
  return shades.find((shade) => share <= shade) ?? 1;
}
