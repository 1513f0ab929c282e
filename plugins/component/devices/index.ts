import { ControlPage } from '@shenas/sdk/browser';
import { html, nothing, type TemplateResult } from 'lit';
import type { Device, MeshStatus } from './answers.ts';
import { Conflicts, type ConflictListing } from './conflicts.ts';
import { DeviceList } from './device-list.ts';
import { Forget } from './forget.ts';
import { Network } from './network.ts';
import { Pairing } from './pairing.ts';
import { loadSources } from './sources.ts';

const conflictsShown = 20;

class DevicesPage extends ControlPage {
  readonly #mesh = this.follow(() => this.#loadMesh(), { on: ['mesh', 'data'], isPolled: true });
  readonly #conflicts = this.follow(
    () => this.host.request<ConflictListing>(`/api/conflicts?limit=${conflictsShown}`),
    { on: ['data'] },
  );
  readonly #sources = this.follow(() => loadSources(this.host), { on: ['data'] });

  async #loadMesh(): Promise<{ status: MeshStatus; devices: Device[] }> {
    const [status, devices] = await Promise.all([
      this.host.request<MeshStatus>('/api/mesh'),
      this.host.request<Device[]>('/api/devices'),
    ]);
    return { status, devices };
  }

  protected override renderCards(): TemplateResult {
    const { host } = this;
    const { status, devices } = this.#mesh.value ?? {};
    return html`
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
    `;
  }
}

customElements.define('shenas-devices-list', DeviceList);
customElements.define('shenas-devices-pairing', Pairing);
customElements.define('shenas-devices-conflicts', Conflicts);
customElements.define('shenas-devices-network', Network);
customElements.define('shenas-devices-forget', Forget);
customElements.define('shenas-devices', DevicesPage);
