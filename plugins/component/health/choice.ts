import { goTo, linkHere } from '@shenas/sdk/browser';
import { html, type TemplateResult } from 'lit';
import { repeat } from 'lit/directives/repeat.js';

/** A filter that lives in the address. The empty value is no filter. */
export function renderChoice(
  label: string,
  [name, params]: [string, URLSearchParams],
  options: [value: string, text: string][],
): TemplateResult {
  const chosen = params.get(name) ?? '';
  const all = options.some(([value]) => value === chosen) ? options : [...options, [chosen, chosen]];
  const choose = ({ target }: Event): void =>
    goTo(linkHere({ [name]: (target as HTMLSelectElement).value }), { replace: true });
  return html`<select aria-label=${label} @change=${choose}>
    ${repeat(
      all,
      ([value]) => value,
      ([value, text]) => html`<option value=${value} .selected=${value === chosen}>${text}</option>`,
    )}
  </select>`;
}
