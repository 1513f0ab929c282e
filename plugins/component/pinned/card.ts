import { formatDate, isDate, valueToText, type QueryResult, type ResultColumn } from '@shenas/sdk/browser';
import { html, nothing, type TemplateResult } from 'lit';
import type { Answer, Pin } from './pins.ts';

// Not grouped below 10,000, where a number may be a year.
const grouping = { useGrouping: 'min2' } as const;
const exact = new Intl.NumberFormat(undefined, { ...grouping, maximumFractionDigits: 20 });
const rounded = new Intl.NumberFormat(undefined, {
  ...grouping,
  maximumFractionDigits: 2,
  maximumSignificantDigits: 3,
  roundingPriority: 'morePrecision',
});

export function renderAnswer({ title }: Pin, answer: Answer | undefined, link: string): unknown {
  if (!answer) return html`<p class="muted loading">Loading…</p>`;
  const { result, chart, problem } = answer;
  if (!result) return html`<p class="problem">${problem}</p>`;
  if (result.rowCount === 0) return html`<p class="muted">The query finds no rows.</p>`;
  if (chart) return chart;
  const isFigures = result.rowCount === 1 && result.columns.length <= 3;
  return isFigures ? renderFigures(result, link) : renderTable(result, title, link);
}

function renderFigures(result: QueryResult, link: string): TemplateResult {
  return html`<dl class="row figures">
    ${result.columns.map(
      ({ name }, column) =>
        html`<div>
          <dt>${name}</dt>
          <dd><a class="figure" href=${link}>${cellText(result, 0, column)}</a></dd>
        </div>`,
    )}
  </dl>`;
}

function renderTable(result: QueryResult, title: string, link: string): TemplateResult {
  const { columns, rowCount, isCut } = result;
  const align = ({ kind }: ResultColumn): string => (kind === 'number' ? 'number' : '');
  return html`
    <div class="numbers" tabindex="0" role="group" aria-label="Rows of ${title}">
      <table>
        <thead>
          <tr>
            ${columns.map((column) => html`<th scope="col" class=${align(column)}>${column.name}</th>`)}
          </tr>
        </thead>
        <tbody>
          ${Array.from(
            { length: rowCount },
            (_, row) =>
              html`<tr>
                ${columns.map((column, index) => html`<td class=${align(column)}>${cellText(result, row, index)}</td>`)}
              </tr>`,
          )}
        </tbody>
      </table>
    </div>
    ${isCut ? html`<p class="muted">The first ${rowCount} rows. <a href=${link}>See them all</a></p>` : nothing}
  `;
}

function cellText({ columns, valueAt }: QueryResult, row: number, column: number): string {
  const value = valueAt(row, column);
  const kind = columns[column]?.kind;
  if (value === null) return '–';
  if (typeof value === 'number') return rounded.format(value);
  const text = valueToText(value);
  if (kind === 'number') return exact.format(text as `${number}`);
  return kind === 'date' && isDate(text) ? formatDate(text) : text;
}
