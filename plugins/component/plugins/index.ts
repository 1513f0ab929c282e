import { ControlPage, currentAddress } from '@shenas/sdk/browser';
import { html, nothing, type TemplateResult } from 'lit';
import type { Kind, Plugin, StoppedPlugin, TrustedKey } from './answers.ts';
import { Installed } from './installed.ts';
import { Keys } from './keys.ts';
import { addressedKind, renderKindChoice } from './kinds.ts';
import { Search } from './search.ts';
import { Stopped } from './stopped.ts';

interface State {
  plugins: Plugin[];
  stopped: StoppedPlugin[];
  keys: TrustedKey[];
}

class PluginsPage extends ControlPage {
  // The poll notices a file that was changed by hand.
  readonly #state = this.follow(() => this.#load(), { on: ['plugins'], isPolled: true });
  #kind: Kind | undefined;

  protected override start(signal: AbortSignal): void {
    super.start(signal);
    const followAddress = (): void => {
      if (currentAddress().page === 'plugins') this.#kind = addressedKind();
      this.requestUpdate();
    };
    window.addEventListener('hashchange', followAddress, { signal });
    followAddress();
  }

  async #load(): Promise<State> {
    const [plugins, stopped, keys] = await Promise.all([
      this.host.request<Plugin[]>('/api/plugins'),
      this.host.request<StoppedPlugin[]>('/api/plugins/stopped'),
      this.host.request<TrustedKey[]>('/api/trusted-keys'),
    ]);
    return { plugins, stopped, keys };
  }

  protected override renderCards(): TemplateResult | typeof nothing {
    if (!this.#state.value) return nothing;
    const { host } = this;
    const { plugins, stopped, keys } = this.#state.value;
    return html`
      <shenas-plugins-stopped hidden .host=${host} .plugins=${stopped}></shenas-plugins-stopped>
      ${renderKindChoice(plugins, this.#kind)}
      <shenas-plugins-search .host=${host} .kind=${this.#kind} .plugins=${plugins}></shenas-plugins-search>
      <shenas-plugins-installed
        .host=${host}
        .kind=${this.#kind}
        .plugins=${plugins}
      ></shenas-plugins-installed>
      <shenas-plugins-keys .host=${host} .keys=${keys}></shenas-plugins-keys>
    `;
  }
}

customElements.define('shenas-plugins-stopped', Stopped);
customElements.define('shenas-plugins-search', Search);
customElements.define('shenas-plugins-installed', Installed);
customElements.define('shenas-plugins-keys', Keys);
customElements.define('shenas-plugins', PluginsPage);
