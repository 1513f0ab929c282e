import { html, type TemplateResult } from 'lit';
import type { ImportOptions } from './import-queue.ts';

interface Question {
  ask: string;
  labelByValue: Record<string, string>;
}

interface Field {
  label: string;
  example: string;
}

const questionByOption: Record<string, Question> = {
  dateOrder: {
    ask: 'How does this file write its dates?',
    labelByValue: { dmy: 'Day first (31/12)', mdy: 'Month first (12/31)' },
  },
  distanceUnit: { ask: 'What are its distances in?', labelByValue: { km: 'Kilometres', mi: 'Miles' } },
};

const fieldByOption: Record<string, Field> = {
  account: { label: 'Account name', example: 'Everyday' },
  currency: { label: 'Currency', example: 'EUR' },
  timezone: { label: 'Time zone', example: 'Europe/Stockholm' },
};

/** The filled-in fields of a form. */
export function formToOptions(form: HTMLFormElement): ImportOptions {
  const entries = Array.from(new FormData(form), ([name, value]) => [name, String(value).trim()]);
  return Object.fromEntries(entries.filter(([, value]) => value !== ''));
}

/** Asks for the option that a file did not settle. */
export function renderQuestion(option: string, answer: (options: ImportOptions) => void): TemplateResult {
  const question = questionByOption[option];
  if (question) {
    return html`<div class="row question" role="group" aria-label=${question.ask}>
      <span>${question.ask}</span>
      ${Object.entries(question.labelByValue).map(
        ([value, label]) => html`<button @click=${() => answer({ [option]: value })}>${label}</button>`,
      )}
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
    <summary>Account, currency and time zone</summary>
    <p class="muted">
      For the files you import next, like <code>--account</code>, <code>--currency</code> and
      <code>--timezone</code> on the command line. Left empty, shenas takes a default and tells you which.
    </p>
    <form id="presets" class="row fields">
      ${Object.keys(fieldByOption).map((option) => renderField(option, false))}
    </form>
  </details>`;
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
