import { linkHere, renderProblem, type LiveValue } from '@shenas/sdk/browser';
import { html, nothing, type TemplateResult } from 'lit';
import { repeat } from 'lit/directives/repeat.js';
import { renderChoice } from './choice.ts';
import { formatMoment, formatMs } from './text.ts';

export interface TraceSummary {
  id: string;
  name: string;
  startedAt: number;
  ms: number;
  services: string[];
  failure: string | null;
}

const shownTraces = 10;

export function renderTraces(
  { value, problem }: LiveValue<TraceSummary[]>,
  params: URLSearchParams,
): TemplateResult {
  const all = value ?? [];
  const names = [...new Set(all.map(({ name }) => name))].sort();
  const [kind, order] = [params.get('kind'), params.get('order')];
  const matching = all.filter(
    ({ name, failure }) => (!kind || name === kind) && (order !== 'failed' || failure),
  );
  if (order === 'slowest') matching.sort((a, b) => b.ms - a.ms);
  const shown = matching.slice(0, shownTraces);
  return html`<section class="card stack" aria-labelledby="traces">
    <div class="row spread">
      <h2 id="traces">Traces</h2>
      <div class="row filters">
        ${renderChoice('Kind of work', ['kind', params], [['', 'All work'], ...names.map((name): [string, string] => [name, name])])}
        ${renderChoice(
          'Which traces',
          ['order', params],
          [
            ['', 'Latest'],
            ['slowest', 'Slowest'],
            ['failed', 'Failed'],
          ],
        )}
      </div>
    </div>
    ${renderProblem(problem)}
    ${value && shown.length === 0 ? html`<p class="muted">None so far. Each query, import and sync leaves one.</p>` : nothing}
    <table class="tight" ?hidden=${shown.length === 0}>
      <thead>
        <tr>
          <th scope="col">Work</th>
          <th scope="col" class="wide-only">Services</th>
          <th scope="col" class="number">Started</th>
          <th scope="col" class="number">Took</th>
        </tr>
      </thead>
      <tbody>
        ${repeat(shown, ({ id }) => id, renderRow)}
      </tbody>
    </table>
  </section>`;
}

function renderRow({ id, name, startedAt, ms, services, failure }: TraceSummary): TemplateResult {
  return html`<tr>
    <th scope="row" class="wraps">
      <a href=${linkHere({ trace: id })}>${name}</a>
      ${failure ? html`<span class="problem">${failure}</span>` : nothing}
    </th>
    <td class="wide-only muted wraps">${services.join(', ')}</td>
    <td class="number">${formatMoment(startedAt)}</td>
    <td class="number">${formatMs(ms)}</td>
  </tr>`;
}
