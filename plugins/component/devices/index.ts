import { baseStyles, HostedElement, LiveValue, watchShowing } from '@shenas/sdk/browser';
import { css, html, nothing, type CSSResultGroup, type TemplateResult } from 'lit';
import type { Device, MeshStatus } from './answers.ts';
import { Conflicts, type ConflictListing } from './conflicts.ts';
import { DeviceList } from './device-list.ts';
import { Forget } from './forget.ts';
import { Network } from './network.ts';
import { Pairing } from './pairing.ts';
import { loadSources } from './sources.ts';

/** Changes are pushed. This only ages "last synced", and notices a service that has died or come back. */
const pollMs = 10_000;
const conflictsShown = 20;

class DevicesPage extends HostedElement {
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

  readonly #mesh = new LiveValue(this, async () => {
    const [status, devices] = await Promise.all([
      this.host.request<MeshStatus>('/api/mesh'),
      this.host.request<Device[]>('/api/devices'),
    ]);
    return { status, devices };
  });
  readonly #conflicts = new LiveValue(this, () =>
    this.host.request<ConflictListing>(`/api/conflicts?limit=${conflictsShown}`),
  );
  readonly #sources = new LiveValue(this, () => loadSources(this.host));

  #isShown = false;

  protected override start(signal: AbortSignal): void {
    // The shell only hides a page that is left, and looking for conflicts is too much work to do unseen.
    const onShowing = (isShown: boolean): void => {
      this.#isShown = isShown;
      this.#refreshAll();
    };
    watchShowing(this, onShowing, signal);
    const timer = setInterval(() => {
      const failed = [this.#conflicts, this.#sources].filter(({ problem }) => problem);
      if (!document.hidden) this.#refresh(this.#mesh, ...failed);
    }, pollMs);
    signal.addEventListener('abort', () => {
      clearInterval(timer);
      this.#isShown = false;
    });
    this.host.subscribe('mesh', () => this.#refresh(this.#mesh), signal);
    this.host.subscribe('data', () => this.#refreshAll(), signal);
  }

  #refreshAll(): void {
    this.#refresh(this.#mesh, this.#conflicts, this.#sources);
  }

  #refresh(...parts: LiveValue<unknown>[]): void {
    if (this.#isShown) for (const part of parts) void part.refresh();
  }

  protected override render(): TemplateResult {
    const { host } = this;
    const { status, devices } = this.#mesh.value ?? {};
    return html`<div class="page" @changed=${this.#refreshAll}>
      ${this.#renderLoadState()}
      ${
        status
          ? html`<shenas-devices-list
                .host=${host}
                .status=${status}
                .devices=${devices}
              ></shenas-devices-list>
              <shenas-devices-pairing .host=${host} .devices=${devices}></shenas-devices-pairing>`
          : nothing
      }
      <shenas-devices-conflicts
        .host=${host}
        .listing=${this.#conflicts.value}
        .problem=${this.#conflicts.problem}
        .devices=${devices}
      ></shenas-devices-conflicts>
      ${status ? html`<shenas-devices-network .host=${host} .settings=${status.settings}></shenas-devices-network>` : nothing}
      <shenas-devices-forget
        .host=${host}
        .sources=${this.#sources.value}
        .problem=${this.#sources.problem}
      ></shenas-devices-forget>
    </div>`;
  }

  #renderLoadState(): TemplateResult | typeof nothing {
    const { value, problem } = this.#mesh;
    if (problem) {
      const caveat = value ? 'The devices below are as last seen.' : '';
      return html`<p class="card problem" role="alert">${problem} ${caveat} This page keeps trying.</p>`;
    }
    return value ? nothing : html`<p class="card muted" role="status">Loading your devices…</p>`;
  }
}

customElements.define('shenas-devices-list', DeviceList);
customElements.define('shenas-devices-pairing', Pairing);
customElements.define('shenas-devices-conflicts', Conflicts);
customElements.define('shenas-devices-network', Network);
customElements.define('shenas-devices-forget', Forget);
customElements.define('shenas-devices', DevicesPage);
