import { css, type CSSResult } from 'lit';

export const shellStyles: CSSResult = css`
  :host {
    display: grid;
    grid-template-columns: 13rem minmax(0, 1fr);
    max-width: 88rem;
    margin: 0 auto;
  }
  header {
    position: sticky;
    top: 0;
    display: flex;
    flex-direction: column;
    gap: 1rem;
    height: 100dvh;
    padding: 1.5rem 0.5rem 1rem 1.25rem;
    overflow-y: auto;
  }
  .brand {
    gap: 0.5rem;
    padding-left: 0.5rem;
    color: inherit;
    font-size: 1.25rem;
    font-weight: 650;
    letter-spacing: -0.02em;
    text-decoration: none;
  }
  .skip:not(:focus) {
    position: absolute;
    clip-path: inset(50%);
  }
  .opener {
    display: none;
  }
  #menu {
    display: grid;
    flex: 1;
    align-content: space-between;
    gap: 1rem;
  }
  nav ul + ul:has(li) {
    margin-top: 0.625rem;
    padding-top: 0.625rem;
    border-top: 1px solid var(--color-border);
  }
  nav a {
    display: block;
    padding: 0.375rem 0.75rem;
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
    background: var(--color-surface);
    box-shadow: inset 0 0 0 1px var(--color-border);
    color: var(--color-text);
  }
  .settings {
    padding: 0 0.75rem;
  }
  .settings summary {
    color: var(--color-muted);
  }
  .content {
    padding: 1.375rem clamp(0.75rem, 3vw, 2rem) 3rem;
  }
  h1 {
    font-size: 1.5rem;
    font-weight: 650;
    letter-spacing: -0.02em;
    line-height: 1.4;
  }
  main {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 1rem;
  }
  main:focus-visible {
    outline: none;
  }
  @media (width < 52rem) {
    :host {
      grid-template-columns: minmax(0, 1fr);
    }
    header {
      z-index: 2;
      height: auto;
      max-height: 100dvh;
      padding: 0.5rem clamp(0.75rem, 3vw, 2rem);
      border-bottom: 1px solid var(--color-border);
      background: var(--color-page);
    }
    .brand {
      padding: 0;
    }
    .opener {
      display: block;
    }
    #menu:not(.open) {
      display: none;
    }
    nav ul {
      display: grid;
      grid-template-columns: repeat(auto-fill, minmax(6.5rem, 1fr));
    }
    nav a {
      padding-block: 0.625rem;
    }
    .content {
      padding-top: 1rem;
    }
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
    z-index: 3;
  }
  .banner button,
  .banner code {
    color: var(--color-text);
  }
  .message code {
    white-space: nowrap;
  }
  .message {
    display: grid;
    gap: 0.75rem;
    width: min(30rem, 100%);
    margin: 12vh auto 0;
  }
`;
