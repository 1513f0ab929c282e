/** The import options of a watched folder, as form controls. */
import { nameToTitle } from '@shenas/sdk/browser';
import { html, type TemplateResult } from 'lit';

export type Options = Record<string, string>;

interface Field {
  label: string;
  example?: string;
  labelByValue?: Options;
}

const fieldByOption: Record<string, Field> = {
  account: { label: 'Account name', example: 'Everyday' },
  currency: { label: 'Currency', example: 'EUR' },
  timezone: { label: 'Time zone', example: 'Europe/Stockholm' },
  dateOrder: { label: 'Dates', labelByValue: { dmy: 'Day first (31/12)', mdy: 'Month first (12/31)' } },
  distanceUnit: { label: 'Distances', labelByValue: { km: 'Kilometres', mi: 'Miles' } },
  decimalMark: {
    label: 'Decimals',
    labelByValue: { point: 'After a point (1.5)', comma: 'After a comma (1,5)' },
  },
  spending: { label: 'Money going out', labelByValue: { negative: 'Is negative', positive: 'Is positive' } },
  durations: {
    label: '7:30 means',
    labelByValue: { 'h:mm': 'Hours and minutes', 'm:ss': 'Minutes and seconds' },
  },
  amountColumn: { label: 'Column of the amounts', example: 'Amount, or 3' },
  dateColumn: { label: 'Column of the dates', example: 'Day, or 1' },
  perDay: { label: 'Several rows on a day', example: 'sum, mean or last' },
};

export const usualOptions: string[] = ['account', 'currency', 'timezone'];

function fieldOf(option: string): Field {
  return fieldByOption[option] ?? { label: nameToTitle(option.replaceAll(/[A-Z]/g, ' $&').toLowerCase()) };
}

export function optionsToText(options: Options): string {
  return Object.entries(options)
    .map(([option, value]) => `${fieldOf(option).label}: ${fieldOf(option).labelByValue?.[value] ?? value}`)
    .join(' · ');
}

/** The fields that are filled in. */
export function readOptions(names: string[], field: (name: string) => string): Options {
  return Object.fromEntries(names.map((name) => [name, field(name).trim()]).filter(([, value]) => value));
}

export function renderOptions(names: string[], values: Options = {}): TemplateResult {
  return html`<div class="fields">${names.map((name) => renderOption(name, values[name] ?? ''))}</div>`;
}

function renderOption(name: string, shown: string): TemplateResult {
  const { label, example, labelByValue } = fieldOf(name);
  const control = labelByValue
    ? html`<select name=${name}>
        <option value="">Not set</option>
        ${Object.entries(labelByValue).map(([value, text]) => html`<option value=${value} ?selected=${value === shown}>${text}</option>`)}
      </select>`
    : html`<input
        name=${name}
        value=${shown}
        placeholder=${example ? `e.g. ${example}` : ''}
        autocomplete="off"
      />`;
  return html`<label>${label} ${control}</label>`;
}
