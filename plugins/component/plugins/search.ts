import { confirm, countOf, onSubmit, Task } from '@shenas/sdk/browser';
import { html, nothing, type PropertyDeclarations, type TemplateResult } from 'lit';
import { repeat } from 'lit/directives/repeat.js';
import type { Kind, Listing, Plugin } from './answers.ts';
import { PluginSection } from './plugin-section.ts';
import { idToPath, idToText } from './text.ts';

export class Search extends PluginSection {
  static override properties: PropertyDeclarations = { plugins: {}, kind: {} };
  declare kind: Kind | undefined;
  declare plugins: Plugin[];

  readonly #searching = new Task(this);
  #listings: Listing[] = [];

  protected override willUpdate(changed: Map<PropertyKey, unknown>): void {
    if (changed.has('kind')) void this.#offerBuiltIns();
  }

  /** Other repositories are asked only when the person searches. */
  #offerBuiltIns(): Promise<void> {
    return this.#searching.run('', async () => {
      this.#listings = [];
      if (!this.kind) return undefined;
      const { length } = await this.#find({ only: 'built-in' }, (listing) => !this.#installed(listing));
      return length > 0 ? `${countOf(length, 'built-in plugin')} can be added.` : undefined;
    });
  }

  async #find(
    params: Record<string, string>,
    isWanted: (listing: Listing) => boolean = () => true,
  ): Promise<Listing[]> {
    const { kind } = this;
    this.#listings = [];
    this.working.clear();
    const query = new URLSearchParams({ ...params, ...(kind && { kind }) });
    const found = await this.host.request<Listing[]>(`/api/plugins/search?${query}`);
    if (kind !== this.kind) return this.#find(params, isWanted);
    const rank = (listing: Listing): number => Number(this.#installed(listing) !== undefined);
    this.#listings = found.filter(isWanted).toSorted((a, b) => rank(a) - rank(b));
    return this.#listings;
  }

  #search(field: (name: string) => string): Promise<void> {
    return this.#searching.run('Searching…', async () => {
      const repository = field('repository').trim();
      const found = await this.#find({ text: field('text').trim(), ...(repository && { repository }) });
      return found.length > 0 ? `Found ${countOf(found.length, 'plugin')}.` : 'No plugin matches.';
    });
  }

  #installed(listing: Listing): Plugin | undefined {
    return this.plugins.find((plugin) => idToText(plugin) === idToText(listing));
  }

  async #add(listing: Listing): Promise<void> {
    if (this.working.busy || !(await this.#acceptsRisk(listing))) return;
    await this.actOn(keyOf(listing), 'Fetching and verifying…', async () => {
      const body = { repository: listing.repository ?? undefined };
      const { plugin, alsoAdded } = await this.host.request<{ plugin: Plugin; alsoAdded: Plugin[] }>(
        idToPath(listing),
        { method: 'PUT', body },
      );
      const required = alsoAdded.map((one) => `, and the ${idToText(one)} that it requires`).join('');
      return `Added version ${plugin.version}${required}. Permissions: ${plugin.permissions.join('; ') || 'none'}.`;
    });
  }

  /** These two kinds have no sandbox and run at once, so afterwards would be too late to say so. */
  async #acceptsRisk(listing: Listing): Promise<boolean> {
    const { kind, name, repository } = listing;
    if (repository === null || (kind !== 'component' && kind !== 'ui')) return true;
    const wayBack = html`<p>
      It replaces this dashboard until you run <code>shenasctl ui remove ${name}</code>.
    </p>`;
    return confirm(this, {
      question: `Add the ${idToText(listing)}?`,
      consequence: html`<p>It runs in this browser, and can read and change all of your data.</p>
        ${kind === 'ui' ? wayBack : nothing}`,
      action: 'Add',
      tone: 'primary',
    });
  }

  protected override render(): TemplateResult {
    return html`
      <section class="card stack" aria-labelledby="title">
        <h2 id="title" tabindex="-1">Find plugins</h2>
        <p class="muted">
          Without a repository, this looks in the built-in one and in those that your plugins came from. A
          plugin is added only if a key that you trust has signed it.
        </p>
        <form class="stack" role="search" @submit=${onSubmit((field) => this.#search(field))}>
          <div class="columns">
            <label>Words (optional) <input name="text" type="search" autocomplete="off" /></label>
            <label>
              Repository (optional)
              <input name="repository" spellcheck="false" placeholder="A URL, or a folder's full path" />
            </label>
          </div>
          <div class="row">
            <button class="primary" aria-disabled=${this.#searching.busy}>Search</button>
            ${this.#searching.render()}
          </div>
        </form>
        <ul ?hidden=${this.#listings.length === 0}>
          ${repeat(this.#listings, keyOf, (listing) => this.#renderListing(listing))}
        </ul>
      </section>
    `;
  }

  #renderListing(listing: Listing): TemplateResult {
    const { title, version, description, repository } = listing;
    const id = idToText(listing);
    const installed = this.#installed(listing);
    // One button for every state, so that it keeps the focus.
    const label = !installed ? 'Add' : installed.version === version ? 'Installed' : 'Update';
    const act = {
      Add: () => this.#add(listing),
      Update: () => this.updatePlugin(listing, keyOf(listing), repository ?? undefined),
      Installed: () => undefined,
    }[label];
    return html`<li class="item">
      <div>
        <p class="row name">
          <strong><bdi>${title}</bdi></strong> <span class="muted">${id} ${version}</span>
        </p>
        <p class="muted">${description}</p>
        <p class="muted">
          ${repository === null ? 'Built in' : `From ${repository}`}
          ${label === 'Update' ? `· You have ${installed?.version}` : nothing}
        </p>
      </div>
      <button
        class=${label === 'Installed' ? 'settled' : ''}
        aria-label="${label} ${id}"
        aria-disabled=${this.working.busy || label === 'Installed'}
        @click=${act}
      >
        ${label}
      </button>
      ${this.renderOutcome(keyOf(listing))}
    </li>`;
  }
}

/** Two repositories may offer the same name. */
function keyOf(listing: Listing): string {
  return `${idToText(listing)} ${listing.repository}`;
}
