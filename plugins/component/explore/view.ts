/** The choice between the table and a chart. It lives in the address. */
import { goTo, linkHere, type LinkParams, type QueryResult, type ResultView } from '@shenas/sdk/browser';
import { renderResultChart, resultToSeries } from '@shenas/sdk/charts';
import { html, type TemplateResult } from 'lit';

const labelByShape: Record<ResultView['shape'], string> = {
  table: 'Table',
  line: 'Lines',
  bar: 'Bars',
  scatter: 'Dots',
};

export function paramsToView(params: URLSearchParams): ResultView {
  const shape = params.get('shape') ?? '';
  return {
    shape: Object.hasOwn(labelByShape, shape) ? (shape as ResultView['shape']) : 'table',
    x: params.get('x'),
    y: params.get('y'),
    series: params.get('series'),
  };
}

function change(changes: LinkParams): void {
  goTo(linkHere(changes), { replace: true });
}

export function renderShapes(view: ResultView): TemplateResult {
  return html`<div class="segments" role="group" aria-label="Show as">
    ${Object.entries(labelByShape).map(
      ([shape, label]) =>
        html`<button aria-pressed=${shape === view.shape} @click=${() => change({ shape })}>
          ${label}
        </button>`,
    )}
  </div>`;
}

export function renderChart(
  result: QueryResult,
  view: ResultView,
  shape: 'line' | 'bar' | 'scatter',
): TemplateResult {
  const drawn = resultToSeries(result, view);
  const all = result.columns.map(({ name }): [string, string] => [name, name]);
  const numbers = all.filter((_, index) => result.columns[index]?.kind === 'number');
  const choice = (label: string, field: 'x' | 'y' | 'series', options: [string, string][]): TemplateResult =>
    html`<label>
      ${label}
      <select @change=${({ target }: Event) => change({ [field]: (target as HTMLSelectElement).value })}>
        <option hidden .selected=${!options.some(([value]) => value === drawn.chosen[field])}></option>
        ${options.map(([value, text]) => html`<option value=${value} .selected=${value === drawn.chosen[field]}>${text}</option>`)}
      </select>
    </label>`;
  return html`
    <div class="axes">
      ${choice('Along', 'x', all)} ${choice('Value', 'y', [...numbers, ['*', 'Every number']])}
      ${choice('Colour by', 'series', [['-', 'Nothing'], ...all])}
    </div>
    ${renderResultChart(drawn, shape)}
  `;
}
