import { confirm, countOf, formatMoment, renderProblem, Section, Task } from '@shenas/sdk/browser';
import { css, html, nothing, type CSSResultGroup, type PropertyDeclarations, type TemplateResult } from 'lit';
import { repeat } from 'lit/directives/repeat.js';
import type { Conflict, Device } from './answers.ts';
import { shortId, valueToText } from './text.ts';

export interface ConflictListing {
  total: number;
  conflicts: Conflict[];
}

const conflictStyles = css`
  .conflict {
    padding-top: 0.875rem;
    border-top: 1px solid var(--color-border);
  }
  .conflict .columns {
    gap: 0.75rem;
  }
  .version {
    grid-template-rows: auto 1fr auto;
  }
  dd {
    white-space: pre-wrap;
  }
`;

export class Conflicts extends Section {
  static override styles: CSSResultGroup = [Section.styles, conflictStyles];
  static override properties: PropertyDeclarations = { listing: {}, problem: {}, devices: {} };
  declare listing: ConflictListing | undefined;
  declare problem: string | undefined;
  declare devices: Device[] | undefined;

  readonly #resolving = new Task(this);

  #resolve(path: string, body?: { keep: number }): Promise<void> {
    return this.#resolving.run('Resolving…', async () => {
      try {
        const { resolved } = await this.host.request<{ resolved: number }>(path, { method: 'POST', body });
        await this.moveFocusTo('h2');
        return `Resolved ${countOf(resolved, 'conflict')}.`;
      } finally {
        // A refusal may mean that another device has settled it first.
        this.announceChange();
      }
    });
  }

  async #resolveAll(): Promise<void> {
    const agreed = await confirm(this, {
      question: 'Keep the latest version of each?',
      consequence: 'The other versions will no longer be offered, on any device.',
      action: 'Keep the latest',
    });
    if (agreed) await this.#resolve('/api/conflicts/resolve-all');
  }

  protected override render(): TemplateResult {
    const { total = 0, conflicts = [] } = this.listing ?? {};
    return html`
      <section class="card stack" aria-labelledby="title">
        <div class="row spread">
          <h2 id="title" tabindex="-1">Conflicts</h2>
          <button ?hidden=${total < 2} aria-disabled=${this.#resolving.busy} @click=${this.#resolveAll}>
            Keep the latest of each
          </button>
        </div>
        ${this.problem ? renderProblem(this.problem) : html`<p class="muted">${summaryOf(this.listing)}</p>`}
        ${this.#resolving.render()}
        <ul class="stack" ?hidden=${total === 0}>
          ${repeat(
            conflicts,
            ({ id }) => id,
            (conflict) => this.#renderConflict(conflict),
          )}
        </ul>
      </section>
    `;
  }

  #renderConflict(conflict: Conflict): TemplateResult {
    const { table, key, versions } = conflict;
    const keyText = Object.entries(key).map(([name, value]) => `${name} ${valueToText(value)}`);
    return html`<li class="conflict stack">
      <div>
        <h3>${table}</h3>
        <p class="muted">${keyText.join(' · ')}</p>
      </div>
      <div class="columns">
        ${versions.map((version, index) => this.#renderVersion(conflict, version, index + 1))}
      </div>
    </li>`;
  }

  #renderVersion(
    conflict: Conflict,
    { device, writtenAt, row }: Conflict['versions'][number],
    keep: number,
  ): TemplateResult {
    const name = this.devices?.find(({ id }) => id === device)?.name ?? `Device ${shortId(device)}`;
    const fields =
      row &&
      differingFields(conflict).map(
        (field) =>
          html`<div>
            <dt>${field}</dt>
            <dd>${valueToText(row[field])}</dd>
          </div>`,
      );
    const path = `/api/conflicts/${encodeURIComponent(conflict.id)}/resolve`;
    // The second click of a double click could land on the next conflict, which has moved up.
    const choose = ({ detail: clicks }: MouseEvent): unknown => clicks < 2 && this.#resolve(path, { keep });
    return html`<div class="version inset stack" role="group" aria-label="Version ${keep}, from ${name}">
      <div class="row spread">
        <p class="muted"><bdi>${name}</bdi> · ${formatMoment(writtenAt, 'medium')}</p>
        ${keep === 1 ? html`<span class="tag">In use</span>` : nothing}
      </div>
      ${fields ? html`<dl class="stack">${fields}</dl>` : html`<p><em>Deleted</em></p>`}
      <div>
        <button aria-disabled=${this.#resolving.busy} @click=${choose}>Keep this one</button>
      </div>
    </div>`;
  }
}

function summaryOf(listing: ConflictListing | undefined): string {
  if (!listing) return 'Loading…';
  const { total, conflicts } = listing;
  if (total === 0) return 'None. If two devices change the same thing while apart, both values show here.';
  const shown = total > conflicts.length ? ` These are the newest ${conflicts.length}.` : '';
  return `Devices changed ${countOf(total, 'row')} without seeing each other. The latest change is in use until you choose.${shown}`;
}

/** Against a deletion, that is every field with a value. */
function differingFields({ key, versions }: Conflict): string[] {
  const names = new Set(versions.flatMap(({ row }) => Object.keys(row ?? {})));
  // Each version already names its device.
  names.delete('source_device');
  const differs = (name: string): boolean =>
    new Set(versions.map(({ row }) => JSON.stringify(row?.[name] ?? null))).size > 1;
  return [...names].filter((name) => !Object.hasOwn(key, name) && differs(name));
}
