import { confirm, Section, Task } from '@shenas/sdk/browser';
import { css, html, nothing, type CSSResultGroup, type TemplateResult } from 'lit';
import type { PluginId, Update } from './answers.ts';
import { idToPath, idToText } from './text.ts';

const listStyles = css`
  .item {
    display: grid;
    grid-template-columns: minmax(0, 1fr) auto;
    align-items: start;
    gap: 0.25rem 1.5rem;
    padding: 0.75rem 0;
    border-top: 1px solid var(--color-border);
  }
  .item:last-child {
    padding-bottom: 0;
  }
  .item > :nth-child(n + 3) {
    grid-column: 1 / -1;
  }
  .name {
    gap: 0.125rem 0.625rem;
  }
  .name strong {
    font-size: 0.9375rem;
    font-weight: 600;
  }
  .unsigned {
    border-color: transparent;
    background: var(--color-notice);
    color: var(--color-on-notice);
  }
  .fingerprint {
    font: 0.8125rem var(--font-mono);
  }
  button.settled[aria-disabled] {
    border-color: transparent;
    background: none;
    color: var(--color-muted);
    opacity: 1;
    cursor: default;
  }
  .bullets {
    padding-left: 1.25rem;
    list-style: disc;
  }
  @media (width < 30rem) {
    .item {
      column-gap: 0.75rem;
    }
  }
`;

/** A card that lists plugins or keys, and acts on one of them at a time. */
export class PluginSection extends Section {
  static override styles: CSSResultGroup = [Section.styles, listStyles];

  protected readonly working: Task = new Task(this);
  /** The item beside which the outcome shows: the top of a long card may be out of sight. */
  #subject: string | undefined;

  protected async actOn(
    subject: string,
    progress: string,
    work: () => Promise<string | void>,
  ): Promise<void> {
    if (this.working.busy) return;
    this.#subject = subject;
    await this.working.run(progress, work);
    // A failure too may mean that what is shown is out of date.
    this.announceChange();
  }

  /** For an item that is about to leave the list. */
  protected async leaveItem(): Promise<void> {
    this.#subject = undefined;
    await this.moveFocusTo('h2');
  }

  /** Beside `subject`, if it is the one acted on; without one, for an item that has gone. */
  protected renderOutcome(subject?: string): TemplateResult {
    return this.working.render(subject === this.#subject);
  }

  protected updatePlugin(id: PluginId, subject: string, repository?: string): Promise<void> {
    const request = (approve: string[]): Promise<Update | null> =>
      this.host.request(`${idToPath(id)}/update`, { method: 'POST', body: { repository, approve } });
    return this.actOn(subject, 'Looking for an update…', async () => {
      let update = await request([]);
      // Again, if a version that wants still more was published while the person was reading.
      while (update && !update.done) {
        if (!(await this.#approves(id, update))) return `Not updated. Version ${update.from} stays.`;
        update = await request(update.gained);
      }
      return update ? `Updated from ${update.from} to ${update.to}.` : 'It is up to date.';
    });
  }

  #approves(id: PluginId, { from, to, gained }: Update): Promise<boolean> {
    return confirm(this, {
      question: `Let the ${idToText(id)} do more?`,
      consequence: html`<p>Version ${to} has permissions that ${from} does not:</p>
        ${renderBullets(gained)}`,
      action: 'Allow and update',
      tone: 'primary',
    });
  }

  protected async removePlugin(id: PluginId, warning?: string): Promise<void> {
    if (this.working.busy) return;
    const agreed = await confirm(this, {
      question: `Remove the ${idToText(id)}?`,
      consequence: html`<p>Your data stays, and can still be queried.</p>
        ${warning ? html`<p>${warning}</p>` : nothing}`,
      action: 'Remove',
    });
    if (!agreed) return;
    await this.actOn(idToText(id), 'Removing…', async () => {
      await this.host.request(idToPath(id), { method: 'DELETE' });
      await this.leaveItem();
      return `Removed the ${idToText(id)}. Your data stays.`;
    });
  }
}

export function renderBullets(texts: string[]): TemplateResult {
  return html`<ul class="bullets">
    ${texts.map((text) => html`<li><bdi>${text}</bdi></li>`)}
  </ul>`;
}
