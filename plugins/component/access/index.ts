import { ControlPage } from '@shenas/sdk/browser';
import { html, nothing, type TemplateResult } from 'lit';
import type { Access, Token } from './answers.ts';
import { PhoneLink } from './phone-link.ts';
import { TokenList } from './token-list.ts';

class AccessPage extends ControlPage {
  protected override pollMs = 3_000;
  readonly #state = this.follow(
    () => Promise.all([this.host.request<Access>('/api/access'), this.host.request<Token[]>('/api/tokens')]),
    { on: [], isPolled: true },
  );

  protected override renderCards(): TemplateResult | typeof nothing {
    if (!this.#state.value) return nothing;
    const [access, tokens] = this.#state.value;
    return html`
      <shenas-access-phone .host=${this.host} .access=${access} .tokens=${tokens}></shenas-access-phone>
      <shenas-access-tokens .host=${this.host} .access=${access} .tokens=${tokens}></shenas-access-tokens>
    `;
  }
}

customElements.define('shenas-access-phone', PhoneLink);
customElements.define('shenas-access-tokens', TokenList);
customElements.define('shenas-access', AccessPage);
