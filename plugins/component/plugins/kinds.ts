import { currentAddress, linkTo } from '@shenas/sdk/browser';
import { html, type TemplateResult } from 'lit';
import type { Kind, Plugin } from './answers.ts';
import { headingByKind } from './text.ts';

export const kinds = Object.keys(headingByKind) as Kind[];

/** The kind that `#/plugins?kind=KIND` narrows the page to. */
export function addressedKind(): Kind | undefined {
  const wanted = currentAddress().params.get('kind');
  return kinds.find((kind) => kind === wanted);
}

export function renderKindChoice(plugins: Plugin[], chosen: Kind | undefined): TemplateResult {
  const renderLink = (kind: Kind | undefined): TemplateResult =>
    html`<a class="plain" href=${linkTo('plugins', { kind })} aria-current=${kind === chosen}>
      <span>
        <strong>${kind ? headingByKind[kind] : 'All'}</strong>
        <span class="muted">${plugins.filter((plugin) => !kind || plugin.kind === kind).length}</span>
      </span>
    </a>`;
  return html`<div class="choices" role="group" aria-label="Kind">
    ${[undefined, ...kinds].map(renderLink)}
  </div>`;
}
