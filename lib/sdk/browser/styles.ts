import { css, type CSSResult } from 'lit';

/** Cards, controls and text in the theme's variables, so that components look alike. */
export const baseStyles: CSSResult = css`
  :host {
    display: block;
    min-width: 0;
  }
  * {
    box-sizing: border-box;
  }
  [hidden] {
    display: none !important;
  }
  h1,
  h2,
  h3,
  p,
  ul {
    margin: 0;
  }
  ul {
    padding: 0;
    list-style: none;
  }
  h2 {
    font-size: 1.125rem;
    font-weight: 600;
    letter-spacing: -0.01em;
  }
  h3 {
    font-size: 0.9375rem;
    font-weight: 600;
  }
  a {
    color: var(--color-accent);
  }
  code {
    padding: 0.1em 0.4em;
    border-radius: 0.35em;
    background: var(--color-sunken);
    font: 0.9em var(--font-mono);
  }
  button,
  input,
  select,
  textarea {
    min-height: 2.25rem;
    padding: 0.25rem 0.875rem;
    border: 1px solid var(--color-control-border);
    border-radius: var(--radius-control);
    background: var(--color-surface);
    color: inherit;
    font: inherit;
    font-size: 0.875rem;
  }
  button {
    font-weight: 500;
    cursor: pointer;
  }
  button:hover {
    background: var(--color-sunken);
  }
  button.primary {
    border-color: transparent;
    background: var(--color-accent);
    color: var(--color-on-accent);
  }
  button.primary:hover {
    filter: brightness(1.1);
  }
  button.quiet,
  summary {
    min-height: 0;
    padding: 0.25rem 0;
    border: 0;
    background: none;
    color: var(--color-accent);
    font-size: 0.875rem;
    font-weight: 500;
    cursor: pointer;
  }
  button.quiet:hover,
  summary:hover {
    text-decoration: underline;
  }
  :focus-visible {
    outline: 2px solid var(--color-accent);
    outline-offset: 2px;
  }
  .card {
    padding: clamp(1rem, 3vw, 1.5rem);
    border: 1px solid var(--color-border);
    border-radius: var(--radius-card);
    background: var(--color-surface);
    box-shadow: var(--shadow-card);
  }
  .row {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    gap: 0.5rem 0.75rem;
  }
  .spread {
    justify-content: space-between;
  }
  .muted {
    color: var(--color-muted);
    font-size: 0.875rem;
  }
  .problem {
    color: var(--color-danger);
    font-size: 0.875rem;
    overflow-wrap: anywhere;
  }
  .dot {
    display: inline-block;
    flex: none;
    width: 0.5rem;
    height: 0.5rem;
    border-radius: 50%;
    background: currentColor;
  }
  .visually-hidden {
    position: absolute;
    width: 1px;
    height: 1px;
    overflow: hidden;
    clip-path: inset(50%);
    white-space: nowrap;
  }
`;
