import {
  describeMetric,
  formatDate,
  formatMoney,
  linkTo,
  linkToDay,
  linkToQuery,
  spanToSql,
  textToSql,
} from '@shenas/sdk/browser';
import { html, nothing, svg, type TemplateResult } from 'lit';
import type { DailyFigure, Usual, WeekFigure } from './usual.ts';

interface Tile {
  title: string;
  figure: string;
  href: string;
  value: number;
  usual: Usual | null;
  format(value: number): string;
  /** What the usual is of, where that needs saying. */
  usualOf?: string;
  recent: (number | null)[];
  color: string;
}

export function renderDailyTile(
  title: string,
  name: string,
  { date, value, usual, last, recent }: DailyFigure,
): TemplateResult {
  const { format, color } = describeMetric(name);
  const focus = `metric:${name}`;
  if (value === null) return renderMissing(title, last, last && linkToDay(last, focus));
  return renderTile({
    title,
    figure: format(value),
    href: linkToDay(date, focus),
    value,
    usual,
    format,
    recent,
    color,
  });
}

export function renderWeekTiles(weeks: WeekFigure[]): TemplateResult[] {
  const title = 'Spent this week';
  if (weeks.length === 0) return [renderMissing(title, null, null)];
  return weeks.map(({ currency, from, to, spent, usual, recent }) => {
    if (to < from) return renderMissing(title, to, linkToDay(to));
    const inCurrency = currency === null ? 'currency IS NULL' : `currency = ${textToSql(currency)}`;
    return renderTile({
      title: weeks.length > 1 ? `${title} in ${currency ?? 'no named currency'}` : title,
      figure: formatMoney(spent, currency),
      href: linkToQuery(
        `SELECT * FROM metrics.transactions\nWHERE amount < 0 AND ${inCurrency} AND ${spanToSql({ from, to })}\nORDER BY date`,
      ),
      value: Number(spent),
      usual,
      format: (amount) => formatMoney(amount, currency),
      usualOf: `by ${formatDate(to, { weekday: 'long' })}`,
      recent,
      color: '--color-chart-4',
    });
  });
}

function renderTile(tile: Tile): TemplateResult {
  return html`<section class="card tile" aria-label=${tile.title}>
    <h2>${tile.title}</h2>
    <p><a class="figure" href=${tile.href}>${tile.figure}</a></p>
    <p class="muted">${compare(tile)}</p>
    ${renderBars(tile)}
  </section>`;
}

/** Within the middle half, a difference is not worth a number. */
function compare(tile: Tile): string {
  const { value, usual, usualOf } = tile;
  const format = (amount: number): string => tile.format(amount).replaceAll(' ', '\u00A0');
  if (!usual) return 'Too early to know your usual';
  const change = `${format(Math.abs(value - usual.median))} ${value > usual.median ? 'above' : 'below'}`;
  const comparison =
    value >= usual.low && value <= usual.high
      ? `Within your usual ${[...new Set([format(usual.low), format(usual.high)])].join(' to ')}`
      : `${change} your usual ${format(usual.median)}`;
  return `${comparison} ${usualOf ?? ''}`.trim();
}

function renderBars({ recent, usual, color }: Tile): TemplateResult {
  const top = Math.max(usual?.median ?? 0, ...recent.map((value) => value ?? 0)) || 1;
  const yOf = (value: number): number => 100 - (100 * Math.max(value, 0)) / top;
  const slot = 100 / recent.length;
  const bars = recent.map((value, index) =>
    value === null
      ? nothing
      : svg`<rect x="${index * slot}%" y="${yOf(value)}%" width="${slot * 0.78}%" height="${100 - yOf(value)}%" rx="2"
          fill="var(${color})" opacity=${index === recent.length - 1 ? 1 : 0.35}></rect>`,
  );
  const y = usual && `${yOf(usual.median)}%`;
  return html`<svg class="bars" aria-hidden="true">
    ${bars}${y ? svg`<line x2="100%" y1=${y} y2=${y}></line>` : nothing}
  </svg>`;
}

function renderMissing(title: string, last: string | null, href: string | null): TemplateResult {
  return html`<section class="card tile" aria-label=${title}>
    <h2>${title}</h2>
    <p class="figure absent">Not recorded</p>
    <p class="muted">
      ${last && href ? html`The latest is from <a href=${href}>${formatDate(last)}</a>.` : html`No source has this yet. <a href=${linkTo('sources')}>Add one</a>.`}
    </p>
  </section>`;
}
