/** What the installed models expect and have noticed. It knows none of them by name. */
import {
  addDays,
  formatDate,
  formatMinutes,
  formatMoney,
  formatNumber,
  formatSpan,
  linkTo,
  linkToDay,
  renderSentence,
  type Host,
} from '@shenas/sdk/browser';
import { html, type TemplateResult } from 'lit';

interface Forecast {
  date: string;
  until: string;
  unit: string;
  predicted: number;
  low: number;
  high: number;
}

export interface Outlook {
  title: string;
  today: string;
  coverage: number;
  forecasts: Forecast[];
  alerts: { date: string; reason: string }[];
  suggestions: { text: string }[];
}

const alertDays = 7;

/** A model that fails is given as the reason, and the others still show. */
export async function loadOutlooks(host: Host): Promise<(Outlook | Error)[]> {
  const { models } = await host.request<{ models: { name: string; usable: boolean }[] }>('/api/learning');
  return Promise.all(
    models
      .filter(({ usable }) => usable)
      .map(({ name }) =>
        host.request<Outlook>(`/api/learning/models/${name}/outlook`).catch((error: Error) => error),
      ),
  );
}

export function renderOutlooks(
  answers: (Outlook | Error)[] | undefined,
  problem: string | undefined,
): TemplateResult {
  const items = answers?.flatMap((answer) =>
    answer instanceof Error
      ? html`<li class="muted">${renderSentence(answer.message)}</li>`
      : outlookToItems(answer),
  );
  const silence = items
    ? 'No forecast or alert yet. They need a few recent weeks of data.'
    : 'Working out forecasts…';
  return html`<section class="card stack" aria-label="Ahead">
    <div class="row spread">
      <h2>Ahead</h2>
      <a class="muted" href=${linkTo('learning')}>How good are these?</a>
    </div>
    ${
      items?.length && !problem
        ? html`<ul class="list">
            ${items}
          </ul>`
        : html`<p class="muted ${items || problem ? '' : 'loading'}" role="status">
            ${problem ? html`No forecasts now. ${renderSentence(problem)}` : silence}
          </p>`
    }
  </section>`;
}

function outlookToItems({
  title,
  today,
  coverage,
  forecasts,
  alerts,
  suggestions,
}: Outlook): TemplateResult[] {
  const share = coverage.toLocaleString(undefined, { style: 'percent' });
  return [
    ...forecasts
      .filter(({ until }) => until >= today)
      .map(
        (forecast) =>
          html`<li>
            <div class="row spread baseline">
              <span>${title}, ${describeWhen(forecast, today)}</span>
              <strong>${formatAmount(forecast.predicted, forecast.unit)}</strong>
            </div>
            <p class="muted">
              ${share} likely between ${formatAmount(forecast.low, forecast.unit)} and
              ${formatAmount(forecast.high, forecast.unit)}
            </p>
          </li>`,
      ),
    ...alerts
      .filter(({ date }) => date > addDays(today, -alertDays))
      .map(
        ({ date, reason }) =>
          html`<li>
            <p class="warning"><a href=${linkToDay(date)}>${formatDate(date)}</a>: <bdi>${reason}</bdi></p>
          </li>`,
      ),
    ...suggestions.map(({ text }) => html`<li class="suggestion">${text}</li>`),
  ];
}

/** Minutes are of sleep, which is dated by the morning. */
function describeWhen({ date, until, unit }: Forecast, today: string): string {
  if (date !== until) return formatSpan({ from: date, to: until });
  return unit === 'min' && date === addDays(today, 1) ? 'tonight' : formatDate(date);
}

function formatAmount(value: number, unit: string): string {
  if (unit === 'min') return formatMinutes(value);
  return /^[A-Z]{3}$/.test(unit) ? formatMoney(value, unit, 0) : `${formatNumber(value)} ${unit}`;
}
