import { baseStyles, HostedElement, LiveValue, watchShowing } from '@shenas/sdk/browser';
import { css, html, nothing, type CSSResultGroup, type TemplateResult } from 'lit';
import { repeat } from 'lit/directives/repeat.js';
import type { Plugin, StoppedPlugin, TrustedKey } from './answers.ts';
import { Installed } from './installed.ts';
import { Keys } from './keys.ts';
import { LivePipe } from './live-pipe.ts';
import { Search } from './search.ts';
import { Stopped } from './stopped.ts';
import { idToText } from './text.ts';

interface State {
  plugins: Plugin[];
  stopped: StoppedPlugin[];
  keys: TrustedKey[];
}

/** Changes are pushed. This notices a file that was changed by hand, and a service that has come back. */
const pollMs = 10_000;

class PluginsPage extends HostedElement {
  static override styles: CSSResultGroup = [
    baseStyles,
    css`
      .page {
        display: grid;
        grid-template-columns: minmax(0, 1fr);
        gap: 1.25rem;
      }
    `,
  ];

  readonly #state = new LiveValue<State>(this, async () => {
    const [plugins, stopped, keys] = await Promise.all([
      this.host.request<Plugin[]>('/api/plugins'),
      this.host.request<StoppedPlugin[]>('/api/plugins/stopped'),
      this.host.request<TrustedKey[]>('/api/trusted-keys'),
    ]);
    return { plugins, stopped, keys };
  });
  #isShown = false;

  protected override start(signal: AbortSignal): void {
    const onShowing = (isShown: boolean): void => {
      this.#isShown = isShown;
      this.#refresh();
    };
    watchShowing(this, onShowing, signal);
    const timer = setInterval(() => this.#refresh(), pollMs);
    signal.addEventListener('abort', () => clearInterval(timer));
    this.host.subscribe('plugins', () => this.#refresh(), signal);
  }

  #refresh(): void {
    if (this.#isShown && !document.hidden) void this.#state.refresh();
  }

  protected override render(): TemplateResult {
    const { value, problem } = this.#state;
    const caveat = value ? 'The plugins below are as last seen.' : '';
    return html`<div class="page" @changed=${this.#refresh}>
      ${problem ? html`<p class="card problem" role="alert">${problem} ${caveat} This page keeps trying.</p>` : nothing}
      ${value || problem ? nothing : html`<p class="card muted" role="status">Loading your plugins…</p>`}
      ${value ? this.#renderCards(value) : nothing}
    </div>`;
  }

  #renderCards({ plugins, stopped, keys }: State): TemplateResult {
    const { host } = this;
    const livePipes = plugins.filter(({ kind, input }) => kind === 'pipe' && input === 'live');
    return html`
      <shenas-plugins-stopped hidden .host=${host} .plugins=${stopped}></shenas-plugins-stopped>
      <shenas-plugins-search .host=${host} .plugins=${plugins}></shenas-plugins-search>
      ${repeat(livePipes, idToText, (pipe) => html`<shenas-plugins-pipe .host=${host} .pipe=${pipe}></shenas-plugins-pipe>`)}
      <shenas-plugins-installed .host=${host} .plugins=${plugins}></shenas-plugins-installed>
      <shenas-plugins-keys .host=${host} .keys=${keys}></shenas-plugins-keys>
    `;
  }
}

customElements.define('shenas-plugins-stopped', Stopped);
customElements.define('shenas-plugins-search', Search);
customElements.define('shenas-plugins-pipe', LivePipe);
customElements.define('shenas-plugins-installed', Installed);
customElements.define('shenas-plugins-keys', Keys);
customElements.define('shenas-plugins', PluginsPage);
