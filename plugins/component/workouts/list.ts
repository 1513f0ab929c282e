import { countOf, formatDate, formatTime, linkHere, nameToTitle, renderPager } from '@shenas/sdk/browser';
import { html, nothing, type TemplateResult } from 'lit';
import { describePace, formatMetres, formatPulse, formatSeconds } from './measures.ts';
import { type Summary, type Workout } from './summary.ts';

export function renderList({ workouts, total, page }: Summary, timezone: string): TemplateResult {
  return html`<section class="card stack" aria-label="List of workouts">
    <div class="row spread">
      <h2>${countOf(total.workouts, 'workout')}</h2>
      ${renderPager('workouts', { page, count: total.workouts })}
    </div>
    <table>
      <thead>
        <tr>
          <th scope="col">Workout</th>
          <th scope="col" class="number">Time</th>
          <th scope="col" class="number">Distance</th>
          <th scope="col" class="number wide-only">Pace</th>
          <th scope="col" class="number wide-only">Heart rate</th>
        </tr>
      </thead>
      <tbody>
        ${workouts.map((workout) => renderRow(workout, timezone))}
      </tbody>
    </table>
  </section>`;
}

function renderRow(workout: Workout, timezone: string): TemplateResult {
  const { id, source, date, start_at, sport, name } = workout;
  const when = [date && formatDate(date), start_at && formatTime(start_at, timezone)];
  return html`<tr>
    <th scope="row">
      <a href=${linkHere({ id, source })} data-id=${id}>${nameToTitle(sport)}</a>
      ${name ? html`<bdi>${name}</bdi>` : nothing}
      <p class="muted">${when.filter(Boolean).join(', ')}</p>
    </th>
    <td class="number">${formatSeconds(workout.duration_s)}</td>
    <td class="number">${formatMetres(workout.distance_m)}</td>
    <td class="number wide-only">${describePace(workout)[1]}</td>
    <td class="number wide-only">${formatPulse(workout.avg_hr)}</td>
  </tr>`;
}
