import { css, type CSSResult } from 'lit';

/** Grids, figures, tables and lists of a page of data. */
export const pageStyles: CSSResult = css`
  .page {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 1rem;
  }
  .cards,
  .tiles {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(min(24rem, 100%), 1fr));
    gap: 1rem;
  }
  .tiles {
    grid-template-columns: repeat(auto-fit, minmax(min(13rem, 100%), 1fr));
  }
  .figure {
    color: var(--color-text);
    font-size: 1.875rem;
    font-weight: 600;
    letter-spacing: -0.02em;
    line-height: 1.2;
  }
  .row.baseline {
    align-items: baseline;
    gap: 0 0.5rem;
  }
  /* A number that leads to its rows looks like text until it is pointed at. */
  a.figure,
  a.plain {
    color: inherit;
    text-decoration: none;
  }
  a.figure:hover,
  a.plain:hover {
    text-decoration: underline;
  }
  a.button {
    display: inline-block;
    padding: 0.4375rem 0.875rem;
    border: 1px solid var(--color-control-border);
    border-radius: var(--radius-control);
    color: inherit;
    font-size: 0.875rem;
    font-weight: 500;
    text-decoration: none;
  }
  a.button.primary {
    border-color: transparent;
    background: var(--color-accent);
    color: var(--color-on-accent);
  }
  .empty {
    display: grid;
    justify-items: center;
    gap: 0.75rem;
    padding-block: 3rem;
    text-align: center;
  }
  .empty p {
    max-width: 32rem;
  }
  /* Most loads end before it shows. */
  .loading {
    animation: appear 0s 0.2s backwards;
  }
  @keyframes appear {
    from {
      opacity: 0;
    }
  }
  .segments {
    display: flex;
    flex-wrap: wrap;
    padding: 0.1875rem;
    border-radius: var(--radius-control);
    background: var(--color-sunken);
  }
  .segments button {
    min-height: 2rem;
    padding: 0 0.75rem;
    border-color: transparent;
    border-radius: 0.5rem;
    background: none;
    color: var(--color-muted);
  }
  .segments button[aria-pressed='true'] {
    border-color: var(--color-control-border);
    background: var(--color-surface);
    color: var(--color-text);
  }
  .choices {
    display: flex;
    flex-wrap: wrap;
    gap: 0.5rem;
  }
  .choices a {
    display: grid;
    padding: 0.4375rem 0.875rem;
    border: 1px solid var(--color-border);
    border-radius: var(--radius-control);
    background: var(--color-surface);
    font-size: 0.9375rem;
  }
  .choices a.plain:hover {
    background: var(--color-sunken);
    text-decoration: none;
  }
  .choices a[aria-current='true'] {
    border-color: var(--color-accent);
    box-shadow: inset 0 0 0 1px var(--color-accent);
  }
  .choices strong {
    font-weight: 600;
  }
  input[type='search'] {
    flex: 1 1 12rem;
    min-width: 0;
  }
  .row.stepper {
    flex-wrap: nowrap;
    gap: 0.375rem;
    font-size: 0.9375rem;
    font-weight: 500;
  }
  .stepper button {
    flex: none;
    width: 2.25rem;
    padding: 0;
    font-size: 1.125rem;
  }
  .stepper button[aria-disabled='true'] {
    cursor: default;
  }
  .stepper span {
    margin-left: 0.375rem;
  }
  table {
    width: 100%;
    border-spacing: 0;
    font-size: 0.875rem;
  }
  th,
  td {
    padding: 0.4375rem 0.375rem;
    border-bottom: 1px solid var(--color-border);
    font-weight: 400;
    text-align: left;
  }
  tbody tr:last-child > * {
    border-bottom: 0;
  }
  thead th {
    color: var(--color-muted);
    font-size: 0.8125rem;
  }
  .number {
    font-variant-numeric: tabular-nums;
    text-align: right;
    white-space: nowrap;
  }
  .list > li {
    padding: 0.625rem 0;
  }
  .list > li + li {
    border-top: 1px solid var(--color-border);
  }
  .plot {
    position: relative;
    height: 13rem;
  }
  .numbers {
    max-height: 13rem;
    overflow: auto;
  }
  @media (width < 36rem) {
    .wide-only {
      display: none;
    }
  }
`;
