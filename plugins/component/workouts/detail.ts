import {
  formatDate,
  formatHeight,
  formatNumber,
  formatTime,
  linkHere,
  linkTo,
  linkToQuery,
  nameToTitle,
  renderEmpty,
  textToSql,
} from '@shenas/sdk/browser';
import { html, nothing, type TemplateResult } from 'lit';
import { describePace, formatClock, formatMetres, formatPulse } from './measures.ts';
import { renderAltitude, renderPulse, renderRoute } from './track.ts';
import type { Copy, Detail } from './workout.ts';

export function renderDetail(detail: Detail | null, timezone: string): TemplateResult {
  const back = { label: 'All workouts', href: linkHere({ id: null, source: null }) };
  if (!detail)
    return renderEmpty('There is no such workout', 'It may have been hidden, or its import undone.', back);
  const { workout, copies, tracks } = detail;
  const { id, source, date, start_at, sport, name, corrected } = workout;
  const origin = date
    ? linkTo('day', { date, focus: `workout:${id}`, source })
    : linkToQuery(`SELECT * FROM metrics.workouts_all WHERE id = ${textToSql(id)}`);
  const when = [date && formatDate(date, { dateStyle: 'full' }), start_at && formatTime(start_at, timezone)];
  const profiles = [renderPulse(tracks), renderAltitude(tracks)].filter((card) => card !== nothing);
  return html`
    <p>
      <a class="back" href=${back.href}><span aria-hidden="true">‹ </span>${back.label}</a>
    </p>
    <section class="card stack" aria-label="Workout">
      <div>
        <h2 class="title" tabindex="-1">
          ${nameToTitle(sport)}${name ? html`: <bdi>${name}</bdi>` : nothing}
          ${corrected ? html`<span class="tag">corrected</span>` : nothing}
        </h2>
        <p class="muted">${when.filter(Boolean).join(', ') || 'No date'}</p>
      </div>
      <dl class="figures">
        ${listFigures(workout).map(
          ([label, value]) =>
            html`<div>
              <dt>${label}</dt>
              <dd><a class="plain" href=${origin}>${value}</a></dd>
            </div>`,
        )}
      </dl>
      <p class="muted" ?hidden=${tracks.length > 0}>
        No source has its track. Import its FIT, GPX or TCX file to see the route and the heart rate.
      </p>
    </section>
    <div class="cards" ?hidden=${tracks.length === 0}>
      ${renderRoute(tracks)} ${profiles.length > 0 ? html`<div class="page">${profiles}</div>` : nothing}
    </div>
    <section class="card stack" aria-label="Sources">
      <div class="row spread">
        <h2>${copies.length > 1 ? `${copies.length} recordings, counted once` : 'Source'}</h2>
        <a class="back" href=${origin}>${date ? 'Trace or correct it' : 'See its rows'}</a>
      </div>
      ${renderCopies(copies, timezone)}
    </section>
  `;
}

function listFigures(workout: Detail['workout']): [label: string, value: string][] {
  const { duration_s, elapsed_s, ascent_m, calories_kcal } = workout;
  const hasPauses = elapsed_s !== null && Math.round(elapsed_s) > Math.round(duration_s ?? 0);
  const figures: [string, string][] = [
    ['Time', duration_s === null ? '' : formatClock(duration_s)],
    ['With pauses', hasPauses ? formatClock(elapsed_s) : ''],
    ['Distance', formatMetres(workout.distance_m)],
    describePace(workout),
    ['Average heart rate', formatPulse(workout.avg_hr)],
    ['Highest heart rate', formatPulse(workout.max_hr)],
    ['Ascent', ascent_m === null ? '' : formatHeight(ascent_m)],
    ['Energy', calories_kcal ? `${formatNumber(calories_kcal, 0)} kcal` : ''],
  ];
  return figures.filter(([, value]) => value !== '');
}

function renderCopies(copies: Copy[], timezone: string): TemplateResult {
  return html`<table>
    <thead>
      <tr>
        <th scope="col">Source</th>
        <th scope="col" class="wide-only">Sport</th>
        <th scope="col" class="number wide-only">Start</th>
        <th scope="col" class="number">Time</th>
        <th scope="col" class="number">Distance</th>
        <th scope="col" class="number wide-only">Heart rate</th>
      </tr>
    </thead>
    <tbody>
      ${copies.map(
        (copy, index) =>
          html`<tr>
            <th scope="row">
              ${copy.source}
              ${index === 0 && copies.length > 1 ? html`<span class="tag">counts</span>` : nothing}
              ${copy.is_whole ? nothing : html`<span class="tag">overlaps</span>`}
            </th>
            <td class="wide-only">${nameToTitle(copy.sport)}</td>
            <td class="number wide-only">${copy.start_at && formatTime(copy.start_at, timezone)}</td>
            <td class="number">${copy.duration_s === null ? nothing : formatClock(copy.duration_s)}</td>
            <td class="number">${formatMetres(copy.distance_m)}</td>
            <td class="number wide-only">${formatPulse(copy.avg_hr)}</td>
          </tr>`,
      )}
    </tbody>
  </table>`;
}
