import {
  baseStyles,
  currentAddress,
  HostedElement,
  LiveValue,
  pageStyles,
  sectionStyles,
  watchShowing,
} from '@shenas/sdk/browser';
import { html, type CSSResultGroup, type TemplateResult } from 'lit';
import './exporters.ts';
import type { Exporters } from './exporters.ts';
import { loadLogs, renderLogs } from './logs.ts';
import { renderServices, type Service, type Status } from './services.ts';
import { systemStyles } from './styles.ts';
import { renderTrace, type Trace } from './trace.ts';
import { renderTraces, type TraceSummary } from './traces.ts';

const pollMs = 3_000;

class SystemPage extends HostedElement {
  static override styles: CSSResultGroup = [baseStyles, sectionStyles, pageStyles, systemStyles];

  #params = new URLSearchParams();
  #isShown = false;
  #focusedTrace: string | null = null;
  readonly #services = new LiveValue(this, () => this.host.request<Service[]>('/api/system/services'));
  /** Not polled: asking for it leaves a line in the logs. */
  readonly #status = new LiveValue(this, () => this.host.request<Status>('/api/status'));
  readonly #logs = new LiveValue(this, () => loadLogs(this.host, this.#params));
  readonly #traces = new LiveValue(this, () => this.host.request<TraceSummary[]>('/api/system/traces'));
  readonly #trace = new LiveValue(this, () => this.#loadTrace());
  readonly #exporters = new LiveValue(this, () => this.host.request<Exporters>('/api/system/telemetry'));

  protected override start(signal: AbortSignal): void {
    const timer = setInterval(() => document.hidden || this.#refresh(), pollMs);
    signal.addEventListener('abort', () => clearInterval(timer));
    window.addEventListener('hashchange', () => this.#refresh(), { signal });
    this.host.subscribe('data', () => void (this.#isShown && this.#status.refresh()), signal);
    watchShowing(
      this,
      (isShown) => {
        this.#isShown = isShown;
        if (isShown) void this.#status.refresh();
        this.#refresh();
      },
      signal,
    );
  }

  #refresh(): void {
    const { page, params } = currentAddress();
    if (!this.#isShown || page !== 'system') return;
    this.#params = params;
    for (const value of [this.#services, this.#logs, this.#exporters]) void value.refresh();
    void this.#traces.refresh().then(() => this.#trace.refresh());
  }

  /** Null for one that has not arrived, or is no longer kept. */
  async #loadTrace(): Promise<{ id: string; trace: Trace | null } | undefined> {
    const id = this.#params.get('trace');
    if (!id) return undefined;
    const isKept = this.#traces.value?.some((trace) => trace.id === id);
    return { id, trace: isKept ? await this.host.request<Trace>(`/api/system/traces/${id}`) : null };
  }

  protected override willUpdate(): void {
    this.ariaBusy = String(
      [this.#services, this.#logs, this.#traces].some((one) => !(one.value ?? one.problem)),
    );
  }

  protected override updated(): void {
    const id = this.#trace.value?.id ?? null;
    if (id !== this.#focusedTrace) this.renderRoot.querySelector<HTMLElement>('#trace')?.focus();
    this.#focusedTrace = id;
  }

  protected override render(): TemplateResult {
    const traces = new Set(this.#traces.value?.map(({ id }) => id));
    const services = this.#services.value?.map(({ name }) => name) ?? [];
    return html`<div class="page">
      ${renderServices(this.#services, this.#status.value)}
      ${this.#trace.value && renderTrace(this.#trace.value)} ${renderTraces(this.#traces, this.#params)}
      ${renderLogs(this.#logs, this.#params, { services, traces })}
      <shenas-exporters
        .host=${this.host}
        .exporters=${this.#exporters.value}
        @changed=${() => this.#exporters.refresh()}
      ></shenas-exporters>
    </div>`;
  }
}

customElements.define('shenas-health', SystemPage);
