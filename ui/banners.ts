import { html, nothing, type TemplateResult } from 'lit';
import type { PluginId } from './components.ts';
import { renderOfflineBanners } from './offline-status.ts';
import type { Session } from './session.ts';

export function renderBanners({ dashboard, connection: { copy } }: Session): TemplateResult {
  const { notice, unsigned, stopped } = dashboard;
  const problem = copy?.isAway && copy.checkedAt !== undefined ? undefined : dashboard.problem;
  return html`
    ${copy ? renderOfflineBanners(copy) : nothing}
    ${notice ? html`<p class="banner" role="note">${notice}</p>` : nothing}
    ${unsigned.length > 0 ? renderUnsigned(unsigned) : nothing}
    ${stopped.value?.map(
      ({ kind, name }) =>
        html`<p class="banner" role="note">
          The ${kind} ${name} is stopped. <code>shenasctl ${kind} list</code> says why.
        </p>`,
    )}
    ${problem ? html`<p class="banner" role="alert">${problem} This page keeps trying.</p>` : nothing}
  `;
}

export function renderReloadWaiting(): TemplateResult {
  return html`<p class="banner pinned row spread" role="status">
    <span>A plugin has changed. This page reloads when nothing on it is unsaved or under way.</span>
    <button @click=${() => location.reload()}>Reload now</button>
  </p>`;
}

function renderUnsigned(plugins: PluginId[]): TemplateResult {
  const names = plugins.map(({ kind, name }) => `the ${kind} ${name}`).join(', ');
  return html`<p class="banner" role="note">
    <strong>Unsigned</strong> code is installed for development: ${names}.
  </p>`;
}
