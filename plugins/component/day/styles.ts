import { css, type CSSResult } from 'lit';

export const dayStyles: CSSResult = css`
  .stepper h2 {
    margin-left: 0.375rem;
  }
  .part {
    display: grid;
    grid-template-columns: 6.5rem minmax(0, 1fr);
  }
  .part h3 {
    padding-top: 0.625rem;
    color: var(--color-muted);
    font-size: 0.8125rem;
    font-weight: 500;
  }
  .part ul {
    margin-left: 0.25rem;
    padding: 0 0 0.75rem 0.625rem;
    border-left: 2px solid var(--color-border);
  }
  .part:last-child ul {
    padding-bottom: 0;
  }
  li {
    position: relative;
    /* Clear of a phone's top bar. */
    scroll-margin: 4.5rem 0 1rem;
  }
  li > .dot {
    position: absolute;
    top: 0.875rem;
    left: -1rem;
    width: 0.625rem;
    height: 0.625rem;
    box-shadow: 0 0 0 3px var(--color-surface);
  }
  button.line {
    display: grid;
    grid-template-columns: minmax(0, 1fr) auto auto;
    align-items: baseline;
    gap: 0 0.75rem;
    width: 100%;
    padding: 0.5rem 0.625rem;
    border: 0;
    font-size: 0.9375rem;
    overflow-wrap: anywhere;
    text-align: left;
  }
  .line::after {
    grid-area: 1 / 3;
    width: 0.375rem;
    height: 0.375rem;
    border: solid var(--color-muted);
    border-width: 0 1.5px 1.5px 0;
    content: '';
    translate: 0 -0.1875rem;
    rotate: 45deg;
  }
  .line[aria-expanded='true']::after {
    translate: none;
    rotate: 225deg;
  }
  .line .title,
  .line .number {
    font-weight: 600;
  }
  .line .muted {
    grid-column: 1 / -1;
    font-size: 0.8125rem;
    font-weight: 400;
  }
  .line .tag {
    font-weight: 400;
  }
  .left-out .title bdi,
  .left-out .line .number,
  .left-out .writing {
    color: var(--color-muted);
    text-decoration: line-through;
  }
  .writing {
    max-width: 44rem;
    padding: 0 0.625rem 0.5rem;
    font-size: 0.9375rem;
    white-space: pre-wrap;
  }
  .inset {
    margin: 0.25rem 0 0.75rem;
  }
  .more {
    font-size: 0.875rem;
    font-weight: 500;
  }
  shenas-day-correction {
    padding-top: 0.875rem;
    border-top: 1px solid var(--color-control-border);
  }
  @media (width < 36rem) {
    .part {
      display: block;
    }
    .part h3 {
      padding: 0.5rem 0 0.25rem;
    }
    .part:first-child h3 {
      padding-top: 0;
    }
    .part ul {
      padding-bottom: 0;
    }
    .stepper h2 {
      font-size: 1rem;
    }
  }
`;
