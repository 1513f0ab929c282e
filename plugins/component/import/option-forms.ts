import { html, nothing, type TemplateResult } from 'lit';
import type { ImportOptions, Question } from './import-queue.ts';

interface Choice {
  label: string;
  labelByValue: Record<string, string>;
}

interface Field {
  label: string;
  example: string;
}

const choiceByOption: Record<string, Choice> = {
  dateOrder: { label: 'Dates', labelByValue: { dmy: 'Day first (31/12)', mdy: 'Month first (12/31)' } },
  distanceUnit: { label: 'Distances', labelByValue: { km: 'Kilometres', mi: 'Miles' } },
  decimalMark: { label: 'Decimal mark', labelByValue: { point: 'Point (1.5)', comma: 'Comma (1,5)' } },
  spending: {
    label: 'Spending',
    labelByValue: { negative: 'Written negative', positive: 'Written positive' },
  },
  durations: {
    label: 'A time like 7:30',
    labelByValue: { 'h:mm': 'Hours and minutes', 'm:ss': 'Minutes and seconds' },
  },
  perDay: {
    label: 'Several rows a day',
    labelByValue: { sum: 'Add them up', mean: 'Average them', last: 'Keep the last' },
  },
};

const fieldByOption: Record<string, Field> = {
  account: { label: 'Account name', example: 'Everyday' },
  currency: { label: 'Currency', example: 'EUR' },
  timezone: { label: 'Time zone', example: 'Europe/Stockholm' },
  dateColumn: { label: 'Column of dates', example: 'Booked, or 1' },
  amountColumn: { label: 'Column of amounts', example: 'Charged, or 3' },
};

/** The filled-in fields of a form. */
export function formToOptions(form: HTMLFormElement): ImportOptions {
  const entries = Array.from(new FormData(form), ([name, value]) => [name, String(value).trim()]);
  return Object.fromEntries(entries.filter(([, value]) => value !== ''));
}

/** Asks for the option that a file did not settle. */
export function renderQuestion(
  option: string,
  asked: Question | undefined,
  answer: (options: ImportOptions) => void,
): TemplateResult {
  const question = asked?.choices.length ? asked : plainQuestion(option);
  if (question) {
    return html`<div class="question" role="group" aria-label=${question.text}>
      <p>${question.text}</p>
      ${renderPreview(question.preview)}
      <div class="row">
        ${question.choices.map(
          ({ value, label }) => html`<button @click=${() => answer({ [option]: value })}>${label}</button>`,
        )}
      </div>
    </div>`;
  }
  const submit = (event: SubmitEvent): void => {
    event.preventDefault();
    if (event.target instanceof HTMLFormElement) answer(formToOptions(event.target));
  };
  return html`<form class="row fields" @submit=${submit}>
    ${renderField(option, true)}<button>Try again</button>
  </form>`;
}

export function renderPresets(): TemplateResult {
  return html`<details>
    <summary>Account, currency, time zone and more</summary>
    <p class="muted">
      For the files you import next, like the flags of <code>shenasctl import</code>. Left empty, shenas goes
      by the file or by your answer for an earlier one like it, and tells you what it took.
    </p>
    <form id="presets" class="row fields">
      ${Object.keys(fieldByOption).map((option) => renderField(option, false))}
      ${Object.entries(choiceByOption).map(([option, choice]) => renderChoice(option, choice))}
    </form>
  </details>`;
}

/** For a pipe that names an option and words no question. */
function plainQuestion(option: string): Question | undefined {
  const choice = choiceByOption[option];
  if (!choice) return undefined;
  const choices = Object.entries(choice.labelByValue).map(([value, label]) => ({ value, label }));
  return { text: `${choice.label} in this file:`, choices, preview: [] };
}

function renderPreview(rows: string[][]): TemplateResult | typeof nothing {
  if (rows.length === 0) return nothing;
  return html`<div class="preview" role="group" tabindex="0" aria-label="The file's first rows">
    <table>
      ${rows.map(
        (cells) =>
          html`<tr>
            ${cells.map((cell) => html`<td>${cell}</td>`)}
          </tr>`,
      )}
    </table>
  </div>`;
}

function renderChoice(option: string, { label, labelByValue }: Choice): TemplateResult {
  return html`<label>
    ${label}
    <select name=${option}>
      <option value="">Automatic</option>
      ${Object.entries(labelByValue).map(([value, text]) => html`<option value=${value}>${text}</option>`)}
    </select>
  </label>`;
}

function renderField(option: string, required: boolean): TemplateResult {
  const field = fieldByOption[option];
  return html`<label>
    ${field?.label ?? option}
    <input
      name=${option}
      placeholder=${field ? `e.g. ${field.example}` : ''}
      ?required=${required}
      autocomplete="off"
    />
  </label>`;
}
