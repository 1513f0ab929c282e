import { confirm, Section, Task, pageStyles } from '@shenas/sdk/browser';
import { html, type PropertyDeclarations, type TemplateResult, type CSSResultGroup } from 'lit';
import type { Access, Token } from './answers.ts';

export class TokenList extends Section {
  static override styles: CSSResultGroup = [Section.styles, pageStyles];
  static override properties: PropertyDeclarations = { access: {}, tokens: {} };
  declare access: Access;
  declare tokens: Token[];
  readonly #revoking = new Task(this);

  async #revoke(name: string): Promise<void> {
    const asked = {
      question: html`Revoke <bdi>${name}</bdi>?`,
      consequence:
        'It is signed out at once, with any that it signed in. An offline copy on it is wiped when it next reaches shenas.',
      action: 'Revoke',
    };
    if (!(await confirm(this, asked))) return;
    await this.#revoking.run('Revoking…', async () => {
      await this.host.request(`/api/tokens/${encodeURIComponent(name)}`, { method: 'DELETE' });
      this.announceChange();
      await this.moveFocusTo('h2');
      return 'Revoked.';
    });
  }

  protected override render(): TemplateResult {
    return html`<section class="card stack" aria-labelledby="title">
      <h2 id="title" tabindex="-1">Who has a token</h2>
      <ul class="list">
        ${this.tokens.map((token) => this.#renderToken(token))}
      </ul>
      ${this.#revoking.render()}
      <p class="muted">
        <code>shenasctl token create NAME</code> makes one for a script. This machine's own token is not
        listed; <code>shenasctl token reset</code> replaces it.
      </p>
    </section>`;
  }

  #renderToken({ name, holder, readOnly, usedAt }: Token): TemplateResult {
    const facts = [
      name === this.access.name ? 'This browser' : { browser: 'Browser', script: 'Script' }[holder],
      readOnly && 'read-only',
      usedAt
        ? `last used ${new Date(usedAt).toLocaleDateString(undefined, { dateStyle: 'medium' })}`
        : 'never used',
    ];
    return html`<li class="row spread">
      <div>
        <strong><bdi>${name}</bdi></strong>
        <p class="muted">${facts.filter(Boolean).join(' · ')}</p>
      </div>
      <button aria-label="Revoke ${name}" @click=${() => this.#revoke(name)}>Revoke</button>
    </li>`;
  }
}
