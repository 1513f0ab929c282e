import { countOf, onSubmit, renderProblem, Section, Task } from '@shenas/sdk/browser';
import { css, html, nothing, type CSSResultGroup, type PropertyDeclarations, type TemplateResult } from 'lit';

export interface Exporters {
  prometheus: boolean;
  otlp: string | null;
  exportedSpans: number;
  problem: string | null;
}

class ExportersSection extends Section {
  static override properties: PropertyDeclarations = { exporters: {} };
  static override styles: CSSResultGroup = [
    Section.styles,
    css`
      input {
        flex: 1;
        width: 10rem;
      }
    `,
  ];

  declare exporters: Exporters | undefined;
  readonly #task = new Task(this);

  #change(body: Partial<Exporters>): Promise<void> {
    return this.#task.run('Saving…', async () => {
      this.exporters = await this.host.request('/api/system/telemetry', { method: 'PATCH', body });
      this.announceChange();
    });
  }

  protected override render(): TemplateResult | typeof nothing {
    if (!this.exporters) return nothing;
    const { prometheus, otlp, exportedSpans, problem } = this.exporters;
    const toggleOtlp = onSubmit((field) => this.#change({ otlp: otlp ? null : field('url').trim() }));
    return html`<section class="card stack" aria-labelledby="title">
      <h2 id="title">Telemetry</h2>
      <p class="muted">
        It stays on this machine unless you turn one of these on. It holds the names, times and counts of
        calls, and none of your data.
      </p>
      <div class="columns">
        <div class="stack">
          <h3>Prometheus is ${prometheus ? 'on' : 'off'}</h3>
          <p class="muted">
            When on, <code>${location.origin}/api/metrics</code> answers a request that has the API token.
          </p>
          <div>
            <button @click=${() => this.#change({ prometheus: !prometheus })}>
              ${prometheus ? 'Stop serving metrics' : 'Serve metrics'}
            </button>
          </div>
        </div>
        <form class="stack" @submit=${toggleOtlp}>
          <h3>OpenTelemetry is ${otlp ? 'on' : 'off'}</h3>
          <p class="muted">
            ${
              otlp
                ? html`<code>${otlp}</code> has taken ${countOf(exportedSpans, 'span')}.`
                : 'When on, traces go to a collector that takes OTLP over HTTP.'
            }
          </p>
          <div class="row">
            ${otlp ? nothing : html`<input name="url" type="url" required aria-label="The collector's address" placeholder="http://localhost:4318" />`}
            <button>${otlp ? 'Stop sending traces' : 'Send traces'}</button>
          </div>
        </form>
      </div>
      ${renderProblem(problem ?? undefined)} ${this.#task.render()}
    </section>`;
  }
}

customElements.define('shenas-exporters', ExportersSection);
