import { linkTo } from '@shenas/sdk/browser';
import { css, html, nothing, type CSSResultGroup, type PropertyDeclarations, type TemplateResult } from 'lit';
import { repeat } from 'lit/directives/repeat.js';
import type { Kind, Plugin } from './answers.ts';
import { kinds } from './kinds.ts';
import { PluginSection } from './plugin-section.ts';
import { headingByKind, idToText } from './text.ts';

const installedStyles = css`
  h3 {
    margin: 0.5rem 0 0.375rem;
    color: var(--color-muted);
    font-size: 0.8125rem;
    letter-spacing: 0.04em;
    text-transform: uppercase;
  }
  .facts {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(min(20rem, 100%), 1fr));
    gap: 0.25rem 2.5rem;
  }
  .end a {
    font-size: 0.875rem;
    font-weight: 500;
  }
  [role='group'] > ul {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(min(24rem, 100%), 1fr));
    column-gap: 2.5rem;
  }
  li.item {
    align-content: start;
    padding-bottom: 0.5rem;
  }
  summary {
    width: fit-content;
    padding-block: 0.125rem;
    color: var(--color-muted);
    font-size: 0.8125rem;
  }
  .facts dd {
    font-size: 0.875rem;
  }
`;

export class Installed extends PluginSection {
  static override styles: CSSResultGroup = [PluginSection.styles, installedStyles];
  static override properties: PropertyDeclarations = { plugins: {}, kind: {} };
  declare kind: Kind | undefined;
  declare plugins: Plugin[];

  #warningOf(plugin: Plugin): string | undefined {
    const { kind, name, inUse } = plugin;
    const wayBack = `"shenasctl ${kind} add ${name}" brings it back.`;
    if (idToText(plugin) === 'component plugins') return `It is this page. ${wayBack}`;
    if (plugin.input === 'live') return 'Its credentials are deleted from this device.';
    if ((kind !== 'ui' && kind !== 'theme') || !inUse) return undefined;
    if (this.plugins.some((other) => other.kind === kind && other !== plugin)) {
      return `The ${kind} that was added before it takes over.`;
    }
    return `The dashboard ${kind === 'ui' ? 'goes with it' : 'loses its colours'}. ${wayBack}`;
  }

  protected override render(): TemplateResult {
    return html`
      <section class="card stack" aria-labelledby="title">
        <h2 id="title" tabindex="-1">Installed</h2>
        ${this.renderOutcome()} ${(this.kind ? [this.kind] : kinds).map((kind) => this.#renderKind(kind))}
      </section>
    `;
  }

  #renderKind(kind: Kind): TemplateResult {
    const plugins = this.plugins.filter((plugin) => plugin.kind === kind);
    return html`<div role="group" aria-labelledby=${kind}>
      <h3 id=${kind}>${headingByKind[kind]}</h3>
      <p class="muted" ?hidden=${plugins.length > 0}>None.</p>
      <ul>
        ${repeat(plugins, idToText, (plugin) => this.#renderPlugin(plugin, plugins.length > 1))}
      </ul>
    </div>`;
  }

  #renderPlugin(plugin: Plugin, hasRivals: boolean): TemplateResult {
    const { kind, name, title, version, description, signer, inUse } = plugin;
    const id = idToText(plugin);
    const isChosen = (kind === 'theme' || kind === 'ui') && hasRivals && inUse;
    return html`<li class="item">
      <div>
        <p class="row name">
          <strong><bdi>${title}</bdi></strong>
          <span class="muted">${name} ${version}</span>
          ${isChosen ? html`<span class="tag">In use</span>` : nothing}
          ${signer.origin === 'dev' ? html`<span class="tag unsigned">Unsigned</span>` : nothing}
        </p>
        <p class="muted">${description}</p>
      </div>
      <div class="row end">
        ${plugin.input === 'live' ? html`<a href=${linkTo('sources', { pipe: name })} aria-label="Set up ${id}">Set up</a>` : nothing}
        <button
          class="quiet"
          ?hidden=${signer.origin !== 'repository'}
          aria-label="Update ${id}"
          aria-disabled=${this.working.busy}
          @click=${() => this.updatePlugin(plugin, id)}
        >
          Update
        </button>
        <button
          class="quiet risky"
          aria-label="Remove ${id}"
          aria-disabled=${this.working.busy}
          @click=${() => this.removePlugin(plugin, this.#warningOf(plugin))}
        >
          Remove
        </button>
      </div>
      ${renderFacts(plugin)} ${this.renderOutcome(id)}
    </li>`;
  }
}

/** Folded away for what came with shenas, so that a stranger's plugin stands out. */
function renderFacts(plugin: Plugin): TemplateResult {
  const { signer, permissions } = plugin;
  const facts = html`<dl class="facts">
    <div>
      <dt>Signed by</dt>
      <dd>${renderSigner(plugin)}</dd>
    </div>
    <div>
      <dt>Permissions</dt>
      ${permissions.length > 0 ? permissions.map((permission) => html`<dd>${permission}</dd>`) : html`<dd>None</dd>`}
    </div>
  </dl>`;
  if (signer.origin !== 'built-in') return facts;
  return html`<details>
    <summary>Built in · permissions</summary>
    ${facts}
  </details>`;
}

function renderSigner({ signer, repository }: Plugin): TemplateResult {
  if (signer.origin === 'dev') return html`Nobody: it is a folder in development`;
  return html`<bdi>${signer.origin === 'built-in' ? 'Built in' : signer.name}</bdi>
    <span class="fingerprint">${signer.fingerprint}</span>
    ${repository ? html`<p class="muted">From ${repository}</p>` : nothing}`;
}
