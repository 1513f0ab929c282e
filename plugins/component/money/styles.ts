import { css, type CSSResult } from 'lit';

export const moneyStyles: CSSResult = css`
  .tabs {
    display: flex;
    gap: 1.5rem;
    border-bottom: 1px solid var(--color-border);
  }
  .tabs a {
    padding: 0.375rem 0;
    color: var(--color-muted);
    font-weight: 500;
    text-decoration: none;
  }
  .tabs a[aria-current='true'] {
    box-shadow: 0 2px var(--color-accent);
    color: var(--color-text);
  }
  a.button.filter {
    border-color: var(--color-accent);
    background: var(--color-surface);
  }
  .breakdown a,
  .line {
    display: grid;
    grid-template-columns: minmax(0, 1fr) auto;
    align-items: baseline;
    gap: 0.25rem 1rem;
    font-size: 0.9375rem;
  }
  .breakdown a {
    margin-inline: -0.5rem;
    padding: 0.375rem 0.5rem 0.5rem;
    border-radius: var(--radius-control);
  }
  .breakdown a.plain:hover,
  .breakdown a[aria-current='true'] {
    background: var(--color-sunken);
    text-decoration: none;
  }
  .bar {
    grid-column: 1 / -1;
    min-width: 0.25rem;
    height: 0.25rem;
    border-radius: 0.125rem;
    background: var(--color-chart-4);
  }
  .transaction {
    display: grid;
    grid-template-columns: minmax(0, 3fr) minmax(0, 2fr) minmax(7rem, auto);
    align-items: baseline;
    gap: 0 1rem;
    font-size: 0.9375rem;
  }
  .transaction form {
    grid-column: 1 / -1;
    margin-top: 0.5rem;
  }
  .transaction [name='category'] {
    max-width: 20rem;
  }
  .category button,
  button.payee {
    overflow-wrap: anywhere;
    text-align: left;
  }
  .new-rule {
    display: grid;
    grid-template-columns: 1fr 1fr auto;
    align-items: end;
    gap: 0.625rem 0.75rem;
  }
  @media (width < 36rem) {
    .transaction {
      grid-template-columns: minmax(0, 1fr) auto;
    }
    .category {
      grid-area: 2 / 1 / auto / -1;
    }
    .new-rule {
      grid-template-columns: minmax(0, 1fr);
    }
  }
`;
