import { baseStyles, countOf, errorToMessage, HostedElement } from '@shenas/sdk/browser';
import { css, html, nothing, type CSSResultGroup, type TemplateResult } from 'lit';

interface Service {
  name: string;
  pid: number | null;
  status: string;
}

interface DeviceStatus {
  device: { id: string | null };
  services: Service[];
  log: { events: number | null };
}

const pollMs = 5_000;

class ServiceHealth extends HostedElement {
  static override styles: CSSResultGroup = [
    baseStyles,
    css`
      section {
        display: grid;
        gap: 0.875rem;
      }
      li {
        display: flex;
        align-items: center;
        gap: 0.5rem;
        padding: 0.25rem 0.75rem;
        border-radius: 1rem;
        background: var(--color-sunken);
        font-size: 0.875rem;
      }
      ul.row {
        gap: 0.5rem;
      }
      li .dot {
        color: var(--color-success);
      }
      li.problem .dot {
        color: inherit;
      }
    `,
  ];

  #status: DeviceStatus | undefined;
  #problem: string | undefined;

  protected override start(signal: AbortSignal): void {
    const timer = setInterval(() => {
      if (!document.hidden) void this.#check();
    }, pollMs);
    signal.addEventListener('abort', () => clearInterval(timer));
    this.host.subscribe('data', () => void this.#check(), signal);
    void this.#check();
  }

  async #check(): Promise<void> {
    try {
      this.#status = await this.host.request<DeviceStatus>('/api/status');
      this.#problem = undefined;
    } catch (error) {
      this.#status = undefined;
      this.#problem = errorToMessage(error);
    }
    this.requestUpdate();
  }

  protected override render(): TemplateResult {
    const status = this.#status;
    return html`
      <section class="card" aria-labelledby="title">
        <div class="row spread">
          <h2 id="title">Services</h2>
          <div role="status">
            ${status ? renderVerdict(status.services) : html`<p class="problem">${this.#problem}</p>`}
          </div>
        </div>
        ${status ? renderDetails(status) : nothing}
      </section>
    `;
  }
}

function renderVerdict(services: Service[]): TemplateResult {
  const down = services.filter(({ status }) => status !== 'online');
  if (down.length === 0) return html`<p class="muted">All ${services.length} are online</p>`;
  return html`<p class="problem">
    ${countOf(down.length, 'service')} not answering. Run <code>shenasctl up</code>, or see why with
    <code>shenasctl logs ${down[0]?.name}</code>.
  </p>`;
}

function renderDetails({ services, device, log }: DeviceStatus): TemplateResult {
  return html`
    <ul class="row">
      ${services.map(renderService)}
    </ul>
    <p class="muted" ?hidden=${!device.id}>
      Device ${device.id?.slice(0, 8)} · ${countOf(log.events ?? 0, 'event')} in the log
    </p>
  `;
}

function renderService({ name, pid, status }: Service): TemplateResult {
  const online = status === 'online';
  return html`<li class=${online ? '' : 'problem'} title=${pid ? `Process ${pid}` : nothing}>
    <span class="dot"></span>${name} <span class=${online ? 'visually-hidden' : ''}>${status}</span>
  </li>`;
}

customElements.define('shenas-health', ServiceHealth);
