import { LitElement } from 'lit';
import type { Host } from './host.ts';

/** An optional base for components written in Lit. Any custom element that takes a `host` will do. */
export abstract class HostedElement extends LitElement {
  declare host: Host;
  #attachment: AbortController | undefined;

  /** Begins the element's work. The signal aborts when the element leaves the page. */
  protected abstract start(signal: AbortSignal): void;

  override connectedCallback(): void {
    super.connectedCallback();
    this.#attachment = new AbortController();
    this.start(this.#attachment.signal);
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.#attachment?.abort();
  }
}
