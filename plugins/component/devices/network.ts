import { onSubmit, renderSentence, Section, Task } from '@shenas/sdk/browser';
import { html, nothing, type PropertyDeclarations, type TemplateResult } from 'lit';
import type { Diagnosis, Endpoint, MeshSettings } from './answers.ts';
import { pathToText } from './text.ts';

const natNames: Record<Diagnosis['nat']['kind'], string> = {
  none: 'No NAT',
  'endpoint-independent': 'Endpoint-independent NAT',
  symmetric: 'Symmetric NAT',
  'udp-blocked': 'UDP is blocked',
  unknown: 'NAT not known',
};

export class Network extends Section {
  static override properties: PropertyDeclarations = { settings: {} };
  declare settings: MeshSettings;

  readonly #saving = new Task(this);
  readonly #checking = new Task(this);
  #diagnosis: Diagnosis | undefined;

  #save(field: (name: string) => string): Promise<void> {
    return this.#saving.run('Saving…', async () => {
      const coordinator = field('coordinator').trim() || null;
      const stun = field('stun')
        .split(/[\s,]+/)
        .filter(Boolean);
      // A coordinator that is down for the moment should not stand in the way of the other setting.
      const body = coordinator === this.settings.coordinator ? { stun } : { coordinator, stun };
      await this.host.request('/api/mesh/settings', { method: 'PATCH', body });
      this.#diagnosis = undefined;
      this.#checking.clear();
      this.announceChange();
      return 'Saved.';
    });
  }

  #check(): Promise<void> {
    return this.#checking.run('Checking…', async () => {
      this.#diagnosis = undefined;
      this.#diagnosis = await this.host.request<Diagnosis>('/api/mesh/doctor', { method: 'POST' });
      return `Checked at ${new Date().toLocaleTimeString()}.`;
    });
  }

  protected override render(): TemplateResult {
    return html`
      <section class="card stack" aria-labelledby="title">
        <h2 id="title">Network</h2>
        <div class="columns">
          ${this.#renderSettings()}
          <div class="stack">
            <div>
              <h3>Doctor</h3>
              <p class="muted">
                Finds out what kind of NAT this device is behind, and why a peer is not direct.
              </p>
            </div>
            <div class="row">
              <button aria-disabled=${this.#checking.busy} @click=${this.#check}>Check the network</button>
              ${this.#checking.render()}
            </div>
            ${this.#diagnosis ? renderDiagnosis(this.#diagnosis) : nothing}
          </div>
        </div>
      </section>
    `;
  }

  #renderSettings(): TemplateResult {
    const { coordinator, stun } = this.settings;
    return html`<form
      class="stack"
      autocomplete="off"
      @submit=${onSubmit((field) => this.#save(field))}
      @input=${() => this.#saving.clear()}
    >
      <div>
        <h3>Across networks</h3>
        <p class="muted">
          Devices on one network need nothing here. Elsewhere a coordinator introduces them and holds their
          sealed messages, which it cannot read.
        </p>
      </div>
      <label>
        Coordinator URL
        <input
          name="coordinator"
          inputmode="url"
          placeholder="None"
          spellcheck="false"
          .value=${coordinator ?? ''}
          .defaultValue=${coordinator ?? ''}
        />
      </label>
      <label>
        Other STUN servers, as host:port
        <input
          name="stun"
          placeholder="None"
          spellcheck="false"
          .value=${stun.join(', ')}
          .defaultValue=${stun.join(', ')}
        />
      </label>
      <div class="row">
        <button aria-disabled=${this.#saving.busy}>Save settings</button>
        ${this.#saving.render()}
      </div>
    </form>`;
  }
}

function renderDiagnosis({ nat, endpoints, coordinator, peers }: Diagnosis): TemplateResult {
  const finding = (term: TemplateResult | string, detail: string): TemplateResult =>
    html`<div>
      <dt>${term}</dt>
      <dd>${renderSentence(detail)}</dd>
    </div>`;
  return html`<dl class="inset stack">
    ${finding(natNames[nat.kind], nat.explanation)}
    ${finding('Local addresses', endpointsToText(endpoints.local))}
    ${finding('Public addresses', endpointsToText(endpoints.public))}
    ${finding('Coordinator', coordinator ? (coordinator.problem ?? `${coordinator.url} answers.`) : 'None is set.')}
    ${peers.map(({ name, path, explanation }) => finding(html`<bdi>${name}</bdi> · ${pathToText(path)}`, explanation))}
  </dl>`;
}

function endpointsToText(endpoints: Endpoint[]): string {
  return endpoints.map(({ host, port }) => `${host}:${port}`).join(', ') || 'None known';
}
