import { onSubmit, Section, Task } from '@shenas/sdk/browser';
import { html, nothing, type PropertyDeclarations, type TemplateResult } from 'lit';
import type { Device } from './answers.ts';

interface Invitation {
  ticket: string;
  expiresAt: string;
  /** The devices that there were before it. */
  knownIds: string[];
}

export class Pairing extends Section {
  static override properties: PropertyDeclarations = { devices: {} };
  declare devices: Device[];

  readonly #inviting = new Task(this);
  readonly #joining = new Task(this);
  #invitation: Invitation | undefined;
  #countdown: ReturnType<typeof setTimeout> | undefined;

  #invite(): Promise<void> {
    return this.#inviting.run('Making a ticket…', async () => {
      const knownIds = this.devices.map(({ id }) => id);
      const answer = await this.host.request<Omit<Invitation, 'knownIds'>>('/api/devices/invite', {
        method: 'POST',
      });
      this.#invitation = { ...answer, knownIds };
      await this.moveFocusTo('#ticket');
    });
  }

  #copy(ticket: string): Promise<void> {
    return this.#inviting.run('Copying…', async () => {
      try {
        await navigator.clipboard.writeText(ticket);
        return 'Copied.';
      } catch (cause) {
        await this.moveFocusTo('#ticket');
        throw new Error('The browser did not allow copying. The ticket is selected: copy it yourself.', {
          cause,
        });
      }
    });
  }

  #join(field: (name: string) => string, form: HTMLFormElement): Promise<void> {
    return this.#joining.run('Pairing…', async () => {
      const body = { ticket: field('ticket').trim(), name: field('name').trim() || undefined };
      const { inviter, coordinator } = await this.host.request<{
        inviter: Device;
        coordinator: string | null;
      }>('/api/devices/join', { method: 'POST', body });
      form.reset();
      this.announceChange();
      const takenOver = coordinator ? ` This device now uses its coordinator, ${coordinator}.` : '';
      return `Paired with ${inviter.name}.${takenOver}`;
    });
  }

  protected override willUpdate(changed: Map<string, unknown>): void {
    if (changed.has('devices') && this.#newcomer) this.#inviting.clear();
  }

  protected override updated(): void {
    clearTimeout(this.#countdown);
    if (this.isConnected && this.renderRoot.querySelector('#ticket')) {
      this.#countdown = setTimeout(() => this.requestUpdate(), 1000);
    }
  }

  get #newcomer(): Device | undefined {
    const knownIds = this.#invitation?.knownIds;
    return knownIds && this.devices.find(({ id }) => !knownIds.includes(id));
  }

  protected override render(): TemplateResult {
    return html`
      <section class="card stack" aria-labelledby="title">
        <h2 id="title">Add a device</h2>
        <div class="columns">
          <div class="stack">
            <div>
              <h3>Invite from here</h3>
              <p class="muted">
                A ticket lets one other device in. Whoever uses it gets all of your data, so pass it on
                privately.
              </p>
            </div>
            ${this.#invitation ? this.#renderInvitation(this.#invitation) : nothing}
            <div class="row">
              <button
                class=${this.#invitation ? '' : 'primary'}
                aria-disabled=${this.#inviting.busy}
                @click=${this.#invite}
              >
                ${this.#invitation ? 'Make another ticket' : 'Make a ticket'}
              </button>
              ${this.#inviting.render()}
            </div>
          </div>
          ${this.#renderJoining()}
        </div>
      </section>
    `;
  }

  #renderInvitation({ ticket, expiresAt }: Invitation): TemplateResult {
    const newcomer = this.#newcomer;
    if (newcomer) return html`<p class="inset" role="status"><bdi>${newcomer.name}</bdi> has joined.</p>`;
    const seconds = Math.floor((Date.parse(expiresAt) - Date.now()) / 1000);
    if (seconds <= 0) return html`<p class="inset" role="status">The ticket has expired.</p>`;
    const timeLeft = `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, '0')}`;
    return html`<div class="inset stack">
      <label>Your ticket <input id="ticket" class="code" readonly .value=${ticket} /></label>
      <div class="row">
        <button class="primary" @click=${() => this.#copy(ticket)}>Copy</button>
        <p class="muted">Works once. Expires in <span role="timer">${timeLeft}</span>.</p>
      </div>
      <p class="muted">Paste it on the other device's Devices page, and keep this device running.</p>
    </div>`;
  }

  #renderJoining(): TemplateResult {
    return html`<form
      class="stack"
      autocomplete="off"
      @submit=${onSubmit((field, form) => this.#join(field, form))}
    >
      <div>
        <h3>Join with a ticket</h3>
        <p class="muted">
          Use only a ticket from a device of your own: the data that is here is shared with it.
        </p>
      </div>
      <label
        >Ticket from the other device <input name="ticket" class="code" required spellcheck="false"
      /></label>
      <label>
        Name for this device (optional)
        <input name="name" maxlength="64" placeholder=${this.devices.find(({ self }) => self)?.name ?? ''} />
      </label>
      <div class="row">
        <button aria-disabled=${this.#joining.busy}>Join</button>
        ${this.#joining.render()}
      </div>
    </form>`;
  }
}
