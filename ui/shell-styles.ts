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
  .banner {
    margin-bottom: 1rem;
    padding: 0.625rem 1rem;
    border-radius: var(--radius-control);
    background: var(--color-notice);
    color: var(--color-on-notice);
    font-size: 0.9375rem;
    overflow-wrap: anywhere;
  }
  .signed-out {
    display: grid;
    gap: 0.75rem;
    width: min(30rem, 100%);
    margin: 12vh auto 0;
  }
`;
