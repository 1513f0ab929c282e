import { css, type CSSResult } from 'lit';

export const systemStyles: CSSResult = css`
  .tight :is(th, td):not(.wraps) {
    white-space: nowrap;
  }
  .tight a {
    text-decoration: none;
  }
  .tight a:hover {
    text-decoration: underline;
  }
  .online .dot {
    color: var(--color-success);
  }
  .filters {
    max-width: 100%;
  }
  .filters > * {
    flex: auto;
    max-width: 100%;
  }
  .tall {
    max-height: 28rem;
    overflow-y: auto;
  }
  .steps li {
    display: grid;
    grid-template-columns: minmax(0, 2fr) 4.5rem minmax(0, 3fr);
    align-items: center;
    gap: 0.125rem 0.75rem;
    padding: 0.1875rem 0.25rem 0.1875rem 0;
    font-size: 0.875rem;
  }
  .track {
    position: relative;
    height: 0.625rem;
    border-radius: 2px;
    background: var(--color-sunken);
  }
  .track i {
    position: absolute;
    min-width: 2px;
    height: 100%;
    border-radius: 2px;
    background: var(--color-chart-1);
  }
  .problem .track i {
    background: var(--color-danger);
  }
  .lines li {
    padding: 0.25rem 0;
    font: 0.75rem / 1.5 var(--font-mono);
  }
  .lines li + li {
    border-top: 1px solid var(--color-border);
  }
  .lines li * {
    font-size: inherit;
  }
  @media (width < 36rem) {
    .tight :is(th, td) {
      padding-inline: 0.1875rem;
      font-size: 0.8125rem;
    }
    .steps li {
      grid-template-columns: minmax(0, 1fr) auto;
    }
    .track {
      grid-column: span 2;
      height: 0.375rem;
    }
  }
`;
