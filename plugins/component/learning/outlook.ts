import { countOf, linkTo, linkToDay, renderSentence } from '@shenas/sdk/browser';
import { html, nothing, type TemplateResult } from 'lit';
import type { Check, Forecast, Outlook, PastForecast } from './answers.ts';
import { renderRecordChart } from './record-chart.ts';
import { amountToText, dayToText, spanToText } from './text.ts';

const pastShown = 30;
const alertsShown = 3;

export function renderOutlook(outlook: Outlook): TemplateResult {
  const { forecasts, past, checks, suggestions, silence, alerts } = outlook;
  const allSeries = new Set([...forecasts, ...past, ...checks].map(({ series }) => series));
  return html`
    ${silence ? html`<p class="inset">${renderSentence(silence)} <a href=${linkTo('sources')}>Add data</a></p>` : nothing}
    ${suggestions.map(({ text }) => html`<p class="inset">${text}</p>`)}
    ${[...allSeries].map((series) => renderSeries(outlook, series))}
    ${alerts.length > 0 ? renderAlerts(alerts) : nothing}
  `;
}

function renderSeries(outlook: Outlook, name: string | null): TemplateResult {
  const isOfSeries = ({ series }: { series: string | null }): boolean => series === name;
  const forecasts = outlook.forecasts.filter(isOfSeries);
  const past = outlook.past.filter(isOfSeries).slice(-pastShown);
  const check = outlook.checks.find(isOfSeries);
  const coverage = outlook.coverage.toLocaleString(undefined, { style: 'percent' });
  const unit = [...forecasts, ...past][0]?.unit;
  return html`<div class="columns">
    <div class="stack">
      ${forecasts.map((forecast) => renderForecast(forecast, coverage))}
      ${check ? html`<p class="muted">${check.text}</p>` : nothing}
      ${past.length > 0 && unit !== undefined ? renderFigures(check, past, unit) : nothing}
    </div>
    ${past.length > 0 ? renderRecordChart(past, coverage) : nothing}
  </div>`;
}

function renderForecast(forecast: Forecast, coverage: string): TemplateResult {
  const { predicted, low, high, unit } = forecast;
  return html`<div>
    <p class="muted">Forecast for ${spanToText(forecast)}</p>
    <p class="figure">${amountToText(predicted, unit)}</p>
    <p>${coverage} interval: ${amountToText(low, unit)} to ${amountToText(high, unit)}</p>
  </div>`;
}

function renderFigures(check: Check | undefined, past: PastForecast[], unit: string): TemplateResult {
  const errorToText = (error: number | null): string =>
    error === null
      ? 'not scored'
      : `${error.toLocaleString(undefined, { maximumFractionDigits: 1 })} ${unit}`;
  return html`<details>
    <summary>The figures</summary>
    <div class="stack">
      <table ?hidden=${!check?.scores.length}>
        <tr>
          <th scope="col">On your own past</th>
          <th scope="col">Mean error</th>
        </tr>
        ${check?.scores.map(
          ({ label, error }) =>
            html`<tr>
              <td>${label}</td>
              <td>${errorToText(error)}</td>
            </tr>`,
        )}
      </table>
      <p class="muted">Past forecasts are worked out now, each from only the days before it.</p>
      <div class="scroll" role="group" aria-label="Past forecasts" tabindex="0">
        <table>
          <tr>
            <th scope="col">When</th>
            <th scope="col">Forecast</th>
            <th scope="col">Happened</th>
          </tr>
          ${past.toReversed().map(
            (one) =>
              html`<tr>
                <td><a href=${linkToDay(one.date)}>${spanToText(one)}</a></td>
                <td>${amountToText(one.predicted, unit)}</td>
                <td>${amountToText(one.actual, unit)}</td>
              </tr>`,
          )}
        </table>
      </div>
    </div>
  </details>`;
}

function renderAlerts(alerts: Outlook['alerts']): TemplateResult {
  const list = (some: Outlook['alerts']): TemplateResult =>
    html`<ul class="stack tight">
      ${some.map(({ date, reason }) => html`<li class="warning"><a href=${linkToDay(date)}>${dayToText(date)}</a> · <bdi>${reason}</bdi></li>`)}
    </ul>`;
  const earlier = alerts.slice(alertsShown);
  return html`<div class="stack tight">
    <h3>Alerts</h3>
    ${list(alerts.slice(0, alertsShown))}
    <details ?hidden=${earlier.length === 0}>
      <summary>${countOf(earlier.length, 'earlier alert')}</summary>
      ${list(earlier)}
    </details>
  </div>`;
}
