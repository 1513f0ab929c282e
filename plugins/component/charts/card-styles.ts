import { css, type CSSResult } from 'lit';

export const cardStyles: CSSResult = css`
  section {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    align-content: start;
    gap: 0.5rem;
    height: 100%;
  }
  header {
    min-height: 1.75rem;
  }
  select {
    min-height: 1.75rem;
    padding: 0 0.5rem;
  }
  .headline {
    align-items: baseline;
    gap: 0 0.5rem;
  }
  strong {
    font-size: 1.875rem;
    font-weight: 600;
    letter-spacing: -0.02em;
    line-height: 1.2;
  }
  .plot {
    position: relative;
    height: 13rem;
    margin-top: 0.5rem;
  }
  .numbers {
    position: absolute;
    inset: 0;
    background: var(--color-surface);
    overflow: auto;
  }
  table {
    width: 100%;
    border-spacing: 0;
    font-size: 0.875rem;
    font-variant-numeric: tabular-nums;
  }
  th,
  td {
    padding: 0.375rem 0.25rem;
    border-bottom: 1px solid var(--color-border);
    font-weight: 400;
    text-align: left;
  }
  tr > :last-child {
    text-align: right;
  }
  thead th {
    position: sticky;
    top: 0;
    background: var(--color-surface);
    color: var(--color-muted);
  }
  thead th::first-letter {
    text-transform: uppercase;
  }
`;
