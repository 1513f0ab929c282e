import { css, type CSSResult } from 'lit';

export const exploreStyles: CSSResult = css`
  .layout {
    display: grid;
    grid-template-columns: minmax(0, 1fr) 16rem;
    align-items: start;
    gap: 1rem;
  }
  @media (width < 68rem) {
    .layout {
      grid-template-columns: minmax(0, 1fr);
    }
  }
  @media (hover: none) {
    .keys {
      display: none;
    }
  }
  pre.problem {
    margin: 0;
    font-family: var(--font-mono);
    font-size: 0.8125rem;
    white-space: pre-wrap;
  }
  .axes {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(6rem, 1fr));
    gap: 0.5rem 0.75rem;
    max-width: 36rem;
  }
  .plot {
    height: 20rem;
  }
  .tables {
    gap: 0.375rem;
    padding-inline: 1.125rem;
  }
  .schema > summary {
    color: var(--color-text);
    font-weight: 600;
  }
  .schema > p {
    margin-bottom: 0.25rem;
    font-size: 0.8125rem;
  }
  .schema details summary {
    font-weight: 400;
  }
  .schema ul {
    margin: 0 0 0.5rem 0.25rem;
    padding-left: 0.75rem;
    border-left: 1px solid var(--color-border);
    font-size: 0.8125rem;
  }
  .schema li {
    display: flex;
    align-items: center;
    justify-content: space-between;
    gap: 0.5rem;
    min-height: 1.5rem;
  }
  .schema li button {
    color: inherit;
    font: 0.8125rem var(--font-mono);
    overflow-wrap: anywhere;
    text-align: left;
  }
  .schema li span {
    color: var(--color-muted);
    font-size: 0.75rem;
    white-space: nowrap;
  }
`;
