import { css, type CSSResult } from 'lit';

export const shellStyles: CSSResult = css`
  :host {
    max-width: 72rem;
    margin: 0 auto;
    padding: 0 clamp(0.75rem, 4vw, 2rem) 3rem;
  }
  header {
    padding: 1.5rem 0;
  }
  h1 {
    font-size: 1.25rem;
    font-weight: 650;
    letter-spacing: -0.02em;
  }
  main {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 1.75rem;
  }
  main:focus-visible {
    outline: none;
  }
  a {
    color: var(--color-accent);
  }
  nav.row {
    gap: 0.25rem;
  }
  nav a {
    padding: 0.375rem clamp(0.5rem, 2vw, 0.875rem);
    border-radius: var(--radius-control);
    color: var(--color-muted);
    font-size: 0.9375rem;
    font-weight: 500;
    text-decoration: none;
  }
  nav a:hover {
    color: var(--color-text);
  }
  nav a[aria-current] {
    background: var(--color-sunken);
    box-shadow: inset 0 0 0 1px var(--color-border);
    color: var(--color-text);
  }
  .banner {
    margin-bottom: 1rem;
    padding: 0.625rem 1rem;
    border-radius: var(--radius-control);
    background: var(--color-notice);
    color: var(--color-on-notice);
    font-size: 0.9375rem;
    overflow-wrap: anywhere;
  }
  .banner.pinned {
    position: sticky;
    top: 0.5rem;
    z-index: 1;
  }
  .banner button,
  .banner code {
    color: var(--color-text);
  }
  .message {
    display: grid;
    gap: 0.75rem;
    width: min(30rem, 100%);
    margin: 12vh auto 0;
  }
`;
