import { renderSentence } from '@shenas/sdk/browser';
import { html, type PropertyDeclarations, type TemplateResult } from 'lit';
import { repeat } from 'lit/directives/repeat.js';
import type { StoppedPlugin } from './answers.ts';
import { PluginSection } from './plugin-section.ts';
import { idToPath, idToText } from './text.ts';

export class Stopped extends PluginSection {
  static override properties: PropertyDeclarations = { plugins: {} };
  declare plugins: StoppedPlugin[];

  protected override willUpdate(): void {
    // Once shown it stays, to say how the last repair went and to keep the keyboard's focus.
    if (this.plugins.length > 0) this.hidden = false;
  }

  #repair(plugin: StoppedPlugin): Promise<void> {
    return this.actOn(idToText(plugin), 'Fetching and verifying it again…', async () => {
      await this.host.request(idToPath(plugin), { method: 'PUT', body: {} });
      await this.leaveItem();
      return `Repaired the ${idToText(plugin)}.`;
    });
  }

  protected override render(): TemplateResult {
    return html`
      <section class="card stack" aria-labelledby="title">
        <h2 id="title" tabindex="-1">Stopped</h2>
        <p class="muted">
          ${this.plugins.length > 0 ? 'These do not load. Repairing one installs a verified copy.' : 'None any more.'}
        </p>
        ${this.renderOutcome()}
        <ul ?hidden=${this.plugins.length === 0}>
          ${repeat(this.plugins, idToText, (plugin) => this.#renderPlugin(plugin))}
        </ul>
      </section>
    `;
  }

  #renderPlugin(plugin: StoppedPlugin): TemplateResult {
    const id = idToText(plugin);
    return html`<li class="item">
      <p class="row name"><strong>${id}</strong> <span class="muted">${plugin.version}</span></p>
      <div class="row end">
        <button
          aria-label="Repair ${id}"
          aria-disabled=${this.working.busy}
          @click=${() => this.#repair(plugin)}
        >
          Repair
        </button>
        <button
          class="quiet risky"
          aria-label="Remove ${id}"
          aria-disabled=${this.working.busy}
          @click=${() => this.removePlugin(plugin)}
        >
          Remove
        </button>
      </div>
      <p class="problem">${renderSentence(plugin.problem)}</p>
      ${this.renderOutcome(id)}
    </li>`;
  }
}
