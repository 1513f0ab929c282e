import { confirm, countOf, onSubmit, Task } from '@shenas/sdk/browser';
import { css, html, type CSSResultGroup, type PropertyDeclarations, type TemplateResult } from 'lit';
import { repeat } from 'lit/directives/repeat.js';
import type { TrustedKey } from './answers.ts';
import { PluginSection, renderBullets } from './plugin-section.ts';
import { idToText } from './text.ts';

const largestKeyBytes = 10_000;

const keyStyles = css`
  textarea {
    padding: 0.5rem 0.875rem;
    font: 0.8125rem var(--font-mono);
    resize: vertical;
  }
`;

export class Keys extends PluginSection {
  static override styles: CSSResultGroup = [PluginSection.styles, keyStyles];
  static override properties: PropertyDeclarations = { keys: {} };
  declare keys: TrustedKey[];

  readonly #trusting = new Task(this);

  #trust(field: (name: string) => string, form: HTMLFormElement): Promise<void> {
    return this.#trusting.run('Adding the key…', async () => {
      const body = { key: publicOnly(field('key')), name: field('name').trim() || undefined };
      const { fingerprint } = await this.host.request<TrustedKey>('/api/trusted-keys', {
        method: 'POST',
        body,
      });
      form.reset();
      this.working.clear();
      this.announceChange();
      return `Trusted ${fingerprint}. Check that its owner gives the same fingerprint.`;
    });
  }

  async #readPicked({ target }: Event): Promise<void> {
    if (!(target instanceof HTMLInputElement)) return;
    const [file] = target.files ?? [];
    // Or picking the same file again would fire no event.
    target.value = '';
    if (!file) return;
    await this.#trusting.run('Reading…', async () => {
      if (file.size > largestKeyBytes)
        throw new Error(`${file.name} is too large for a key. Choose a .pub file.`);
      const key = this.renderRoot.querySelector('textarea');
      const name = this.renderRoot.querySelector<HTMLInputElement>('[name="name"]');
      if (key) key.value = publicOnly(await file.text());
      if (name) name.value ||= file.name.replace(/\.pub$/, '');
      return `Read ${file.name}. It is not trusted yet.`;
    });
  }

  async #drop({ fingerprint, name, plugins }: TrustedKey): Promise<void> {
    if (this.working.busy) return;
    const agreed = await confirm(this, {
      question: html`Drop the key <bdi>${name}</bdi>?`,
      consequence:
        plugins.length > 0
          ? html`<p>These stop until you trust it again. Your data stays.</p>
              ${renderBullets(plugins.map(idToText))}`
          : 'No installed plugin was signed with it. Those that are can no longer be added.',
      action: 'Drop the key',
    });
    if (!agreed) return;
    await this.actOn(fingerprint, 'Dropping…', async () => {
      await this.host.request(`/api/trusted-keys/${encodeURIComponent(fingerprint)}`, { method: 'DELETE' });
      this.#trusting.clear();
      await this.leaveItem();
      return `Dropped ${fingerprint}.`;
    });
  }

  protected override render(): TemplateResult {
    return html`
      <section class="card stack" aria-labelledby="title">
        <h2 id="title" tabindex="-1">Trusted keys</h2>
        <p class="muted">Trust a key only if you would let its owner's code see your data.</p>
        ${this.renderOutcome()}
        <ul>
          ${repeat(
            this.keys,
            ({ fingerprint }) => fingerprint,
            (key) => this.#renderKey(key),
          )}
        </ul>
        <form
          class="stack inset"
          autocomplete="off"
          @submit=${onSubmit((field, form) => this.#trust(field, form))}
        >
          <div class="columns">
            <label>Public key <textarea name="key" rows="3" required spellcheck="false"></textarea></label>
            <label>Whose it is (optional) <input name="name" maxlength="64" /></label>
          </div>
          <input id="file" type="file" accept=".pub" hidden @change=${this.#readPicked} />
          <div class="row">
            <button class="primary" aria-disabled=${this.#trusting.busy}>Trust this key</button>
            <button
              type="button"
              @click=${() => this.renderRoot.querySelector<HTMLElement>('#file')?.click()}
            >
              Choose a .pub file
            </button>
            ${this.#trusting.render()}
          </div>
        </form>
      </section>
    `;
  }

  #renderKey(key: TrustedKey): TemplateResult {
    const { fingerprint, name, builtIn, plugins } = key;
    return html`<li class="item">
      <div>
        <p class="row name">
          <strong><bdi>${name}</bdi></strong>
          <span class="muted">Signed ${countOf(plugins.length, 'installed plugin')}</span>
        </p>
      </div>
      <div class="row end">
        <span class="tag" ?hidden=${!builtIn}>Built in</span>
        <button
          class="quiet risky"
          ?hidden=${builtIn}
          aria-label="Drop ${name}"
          aria-disabled=${this.working.busy}
          @click=${() => this.#drop(key)}
        >
          Drop
        </button>
      </div>
      <p class="fingerprint">${fingerprint}</p>
      ${this.renderOutcome(fingerprint)}
    </li>`;
  }
}

/** A private key picked by mistake is neither shown nor sent. */
function publicOnly(key: string): string {
  if (/private[ -]key/i.test(key)) throw new Error('That is a private key. Use the .pub file beside it.');
  return key;
}
