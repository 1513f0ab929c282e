import {
  confirm,
  countOf,
  formatAge,
  formatMoment,
  onSubmit,
  renderSentence,
  Section,
  Task,
} from '@shenas/sdk/browser';
import { css, html, nothing, type CSSResultGroup, type PropertyDeclarations, type TemplateResult } from 'lit';
import { repeat } from 'lit/directives/repeat.js';
import type { Device, MeshStatus, Peer } from './answers.ts';
import { lagToText, pathToText, shortId } from './text.ts';

type Named = Pick<Device, 'id' | 'name'>;

const listStyles = css`
  .device {
    display: grid;
    grid-template-columns: minmax(0, 2fr) minmax(0, 3fr) 8.5rem;
    align-items: center;
    gap: 0.5rem 1.5rem;
    padding: 0.875rem 0;
    border-top: 1px solid var(--color-border);
  }
  .device:last-child {
    padding-bottom: 0;
  }
  .device form {
    grid-column: 1 / -1;
  }
  .device dl {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(7.5rem, 1fr));
    gap: 0.5rem 1rem;
  }
  .actions {
    grid-area: 1 / -2;
  }
  .online .dot {
    color: var(--color-success);
  }
  @media (width < 50rem) {
    .device {
      grid-template-columns: minmax(0, 1fr) auto;
    }
    .device dl {
      grid-column: 1 / -1;
    }
  }
`;

export class DeviceList extends Section {
  static override styles: CSSResultGroup = [Section.styles, listStyles];
  static override properties: PropertyDeclarations = { status: {}, devices: {} };
  declare status: MeshStatus;
  declare devices: Device[];

  readonly #syncing = new Task(this);
  readonly #editing = new Task(this);
  #renamingId: string | undefined;

  #sync(): Promise<void> {
    this.#editing.clear();
    return this.#syncing.run('Syncing…', async () => {
      const { received, peers } = await this.host.request<MeshStatus & { received: number }>(
        '/api/mesh/sync',
        { method: 'POST' },
      );
      this.announceChange();
      const off = peers.filter(({ online }) => !online).map(({ name }) => name);
      const missed = off.length > 0 ? ` Off or out of reach: ${off.join(', ')}.` : '';
      return `Received ${countOf(received, 'event')}.${missed}`;
    });
  }

  #startRenaming({ id }: Named): Promise<void> {
    this.#renamingId = id;
    return this.moveFocusTo('input');
  }

  #stopRenaming({ id }: Named): Promise<void> {
    this.#renamingId = undefined;
    this.#editing.clear();
    return this.moveFocusTo(`#rename-${id}`);
  }

  #rename(device: Named, name: string): Promise<void> {
    return this.#editing.run('Renaming…', async () => {
      await this.host.request(`/api/devices/${device.id}`, { method: 'PATCH', body: { name } });
      this.announceChange();
      await this.#stopRenaming(device);
    });
  }

  async #revoke({ id, name }: Named): Promise<void> {
    if (this.#editing.busy) return;
    const agreed = await confirm(this, {
      question: html`Revoke <bdi>${name}</bdi> (${shortId(id)})?`,
      consequence: 'This ends all exchange with it, for good. It keeps the data that it already has.',
      action: 'Revoke',
    });
    if (!agreed) return;
    this.#syncing.clear();
    await this.#editing.run('Revoking…', async () => {
      await this.host.request(`/api/devices/${id}/revoke`, { method: 'POST' });
      this.announceChange();
      await this.moveFocusTo('h2');
      return 'Revoked. Your other devices learn of it when they next sync.';
    });
  }

  protected override render(): TemplateResult {
    const { device, peers, warnings } = this.status;
    const revoked = this.devices.filter((one) => one.revoked && !one.self);
    return html`
      <section class="card stack" aria-labelledby="title">
        <div class="row spread">
          <h2 id="title" tabindex="-1">Your devices</h2>
          <button ?hidden=${peers.length === 0} aria-disabled=${this.#syncing.busy} @click=${this.#sync}>
            Sync now
          </button>
        </div>
        ${warnings.map((warning) => html`<p class="warning" role="note">${renderSentence(warning)}</p>`)}
        ${this.#syncing.render()} ${this.#editing.render()}
        <ul>
          ${this.#renderDevice(device)}
          ${repeat(
            peers,
            ({ id }) => id,
            (peer) => this.#renderDevice(peer, peer),
          )}
        </ul>
        <p class="inset muted" ?hidden=${peers.length > 0}>
          No other device is paired. Add one below, and both will show all of your data.
        </p>
        ${revoked.length > 0 ? renderRevoked(revoked) : nothing}
      </section>
    `;
  }

  #renderDevice(device: Named, peer?: Peer): TemplateResult {
    if (device.id === this.#renamingId) return html`<li class="device">${this.#renderRenaming(device)}</li>`;
    const ownState = this.status.device.revoked ? 'This device, revoked' : 'This device';
    const state = peer ? (peer.online ? 'Online' : 'Offline') : ownState;
    return html`<li class="device">
      <div>
        <h3><bdi>${device.name}</bdi></h3>
        <p class="muted ${peer?.online ? 'online' : ''}">
          <span class="dot" ?hidden=${!peer}></span> ${state} ·
          <span title=${device.id}>${shortId(device.id)}</span>
        </p>
      </div>
      ${peer ? renderProgress(peer) : nothing}
      <div class="row end actions">
        <button
          class="quiet"
          id="rename-${device.id}"
          aria-label="Rename ${device.name}"
          @click=${() => this.#startRenaming(device)}
        >
          Rename
        </button>
        <button
          class="quiet risky"
          ?hidden=${!peer}
          aria-label="Revoke ${device.name}"
          @click=${() => this.#revoke(device)}
        >
          Revoke
        </button>
      </div>
    </li>`;
  }

  #renderRenaming(device: Named): TemplateResult {
    return html`<form
      class="row"
      @submit=${onSubmit((field) => this.#rename(device, field('name')))}
      @keydown=${({ key }: KeyboardEvent) => key === 'Escape' && this.#stopRenaming(device)}
    >
      <input
        name="name"
        aria-label="New name"
        value=${device.name}
        required
        maxlength="64"
        autocomplete="off"
      />
      <button class="primary" aria-disabled=${this.#editing.busy}>Save</button>
      <button type="button" @click=${() => this.#stopRenaming(device)}>Cancel</button>
    </form>`;
  }
}

function renderProgress(peer: Peer): TemplateResult {
  const { path, online, endpoint, lastSyncedAt } = peer;
  return html`<dl>
    <div>
      <dt>Path</dt>
      <dd title=${endpoint ?? nothing}>
        ${path === 'relay' && !online ? 'Relay mailbox' : pathToText(path)}
      </dd>
    </div>
    <div>
      <dt>Last synced</dt>
      <dd title=${lastSyncedAt ? formatMoment(lastSyncedAt) : nothing}>
        ${lastSyncedAt ? formatAge(lastSyncedAt) : 'Never'}
      </dd>
    </div>
    <div>
      <dt>Progress</dt>
      <dd>${lagToText(peer)}</dd>
    </div>
  </dl>`;
}

function renderRevoked(devices: Device[]): TemplateResult {
  return html`<details>
    <summary>${countOf(devices.length, 'revoked device')}</summary>
    <ul class="muted">
      ${devices.map(({ id, name }) => html`<li><bdi>${name}</bdi> · ${shortId(id)}</li>`)}
    </ul>
  </details>`;
}
