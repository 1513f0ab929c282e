import { goTo, linkTo, renderProblem, Task } from '@shenas/sdk/browser';
import { css, html, type CSSResultGroup, type PropertyDeclarations, type TemplateResult } from 'lit';
import { repeat } from 'lit/directives/repeat.js';
import type { Listing, PipeStatus } from './answers.ts';
import { addressedPipe, Card } from './card.ts';

const offerStyles = css`
  ul {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(min(20rem, 100%), 1fr));
    gap: 0.75rem;
  }
  li.row.head {
    align-items: center;
  }
`;

/** The live pipes that are built in and not installed. */
export class Connect extends Card {
  static override styles: CSSResultGroup = [Card.styles, offerStyles];
  static override properties: PropertyDeclarations = { pipes: {}, offered: {}, problem: {} };
  declare pipes: PipeStatus[];
  declare offered: Listing[] | undefined;
  declare problem: string | undefined;

  readonly #task = new Task(this);

  /** The pipe's own card has gone, and the keyboard's focus with it. */
  tellRemoved({ title }: PipeStatus): Promise<void> {
    return this.#task.run('', async () => {
      await this.moveFocusTo('h2');
      return `Removed ${title}. Your data stays.`;
    });
  }

  #add({ name, title }: Listing): Promise<void> {
    return this.#task.run(`Adding ${title}…`, async () => {
      await this.host.request(`/api/plugins/pipe/${name}`, { method: 'PUT', body: {} });
      this.announceChange();
      // An address that stays the same would lead nowhere.
      if (addressedPipe() === name) goTo(linkTo('sources'), { replace: true });
      goTo(linkTo('sources', { pipe: name }), { replace: true });
    });
  }

  protected override render(): TemplateResult {
    const offers = (this.offered ?? []).filter(
      ({ name, input }) => input === 'live' && !this.pipes.some((pipe) => pipe.name === name),
    );
    return html`<section class="card stack" aria-labelledby="title">
      <div>
        <h2 id="title" tabindex="-1">Connect a service</h2>
        <p class="muted">
          Once connected, a service syncs by itself while shenas is running. What signs you in stays on this
          device. More can be added as <a href=${linkTo('plugins', { kind: 'pipe' })}>plugins</a>.
        </p>
      </div>
      ${renderProblem(this.problem)}
      <ul ?hidden=${offers.length === 0}>
        ${repeat(
          offers,
          ({ name }) => name,
          (offer) => this.#renderOffer(offer),
        )}
      </ul>
      ${this.#task.render()}
    </section>`;
  }

  #renderOffer(offer: Listing): TemplateResult {
    const { title, description } = offer;
    return html`<li class="inset row head">
      <div>
        <h3><bdi>${title}</bdi></h3>
        <p class="muted">${description}</p>
      </div>
      <button aria-label="Set up ${title}" aria-disabled=${this.#task.busy} @click=${() => this.#add(offer)}>
        Set up
      </button>
    </li>`;
  }
}
