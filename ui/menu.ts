import { preference, setPreference, type Preferences } from '@shenas/sdk/browser';
import { html, nothing, type TemplateResult } from 'lit';
import { renderOfflineSetting } from './offline-status.ts';
import type { Page } from './pages.ts';
import type { Session } from './session.ts';

export function renderLinks(pages: Page[], current: string): TemplateResult {
  const group = (isManaging: boolean): TemplateResult =>
    html`<ul>
      ${pages
        .filter((page) => page.isManaging === isManaging)
        .map(
          ({ name, title, href }) =>
            html`<li><a href=${href} aria-current=${name === current ? 'page' : nothing}>${title}</a></li>`,
        )}
    </ul>`;
  return html`<nav aria-label="Pages">${group(false)}${group(true)}</nav>`;
}

export function renderBrowserSettings(session: Session): TemplateResult {
  return html`<details class="settings">
    <summary>This browser</summary>
    <div class="stack">
      ${renderChoice('scheme', 'Colours', { auto: 'As the system', light: 'Light', dark: 'Dark' })}
      ${renderChoice('units', 'Units', { auto: 'As my region', metric: 'Metric', imperial: 'Imperial' })}
      ${renderOfflineSetting(session.connection, () => void session.removeCopy())}
      <button @click=${() => session.signOut()}>Sign out</button>
    </div>
  </details>`;
}

function renderChoice<Name extends keyof Preferences>(
  name: Name,
  label: string,
  labelByValue: Record<Preferences[Name], string>,
): TemplateResult {
  const choose = ({ target }: Event): void =>
    setPreference(name, (target as HTMLSelectElement).value as Preferences[Name]);
  return html`<label>
    ${label}
    <select @change=${choose}>
      ${Object.entries(labelByValue).map(
        ([value, text]) =>
          html`<option value=${value} ?selected=${value === preference(name)}>${text}</option>`,
      )}
    </select>
  </label>`;
}
