import { errorToMessage, type Host } from '@shenas/sdk/browser';

const sql = `
  SELECT table_schema || '.' || table_name AS name FROM information_schema.tables
  WHERE table_schema IN ('metrics', 'raw') ORDER BY name`;

// The page allows no inline styles. The variables come from the theme.
const styles = new CSSStyleSheet();
styles.replaceSync(`
  :host { display: block; padding: 1.5rem; border: 1px solid var(--color-border);
    border-radius: var(--radius-card); background: var(--color-surface) }
  h2 { margin: 0; font-size: 1.1rem }
  p { margin-bottom: 0; color: var(--color-muted) }`);

class Card extends HTMLElement {
  /** The dashboard sets this before it attaches the element. */
  declare host: Host;
  readonly #text = document.createElement('p');
  #attachment: AbortController | undefined;

  constructor() {
    super();
    const root = this.attachShadow({ mode: 'open' });
    root.adoptedStyleSheets = [styles];
    root.append(Object.assign(document.createElement('h2'), { textContent: 'My plugin' }), this.#text);
  }

  connectedCallback(): void {
    const { signal } = (this.#attachment = new AbortController());
    this.host.subscribe('data', () => void this.#show(signal), signal);
    void this.#show(signal);
  }

  disconnectedCallback(): void {
    this.#attachment?.abort();
  }

  async #show(signal: AbortSignal): Promise<void> {
    try {
      const tables = await this.host.query<{ name: string }>(sql, signal);
      this.#text.textContent = tables.map(({ name }) => name).join(', ') || 'There are no tables yet.';
    } catch (error) {
      if (!signal.aborted) this.#text.textContent = errorToMessage(error);
    }
  }
}

customElements.define('shenas-my-plugin-card', Card);
