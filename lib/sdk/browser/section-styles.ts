import { css, type CSSResult } from 'lit';

export const sectionStyles: CSSResult = css`
  :host {
    overflow-wrap: anywhere;
  }
  .stack {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    align-content: start;
    gap: 0.875rem;
  }
  .columns {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(min(17rem, 100%), 1fr));
    gap: 1.25rem 2.5rem;
  }
  .end {
    justify-content: end;
  }
  .inset {
    padding: 0.875rem 1rem;
    border-radius: var(--radius-control);
    background: var(--color-sunken);
  }
  .warning {
    padding: 0.625rem 1rem;
    border-radius: var(--radius-control);
    background: var(--color-notice);
    color: var(--color-on-notice);
    font-size: 0.875rem;
  }
  .tag {
    padding: 0.0625rem 0.625rem;
    border: 1px solid var(--color-control-border);
    border-radius: 1rem;
    color: var(--color-muted);
    font-size: 0.75rem;
    white-space: nowrap;
  }
  h2:focus-visible {
    outline: none;
  }
  label {
    display: grid;
    align-content: start;
    gap: 0.25rem;
    font-size: 0.875rem;
    font-weight: 500;
  }
  label input,
  label select {
    width: 100%;
    min-width: 0;
    font-weight: 400;
  }
  ::placeholder {
    color: var(--color-muted);
    font-style: italic;
  }
  input.code {
    font-family: var(--font-mono);
  }
  button {
    overflow-wrap: normal;
  }
  /* Not the disabled attribute, which would take the keyboard's focus away. */
  button[aria-disabled='true'] {
    opacity: 0.6;
    cursor: progress;
  }
  button.danger {
    border-color: transparent;
    background: var(--color-danger);
    color: var(--color-surface);
  }
  button.quiet.risky {
    color: var(--color-danger);
  }
  dl,
  dd {
    margin: 0;
  }
  dt {
    color: var(--color-muted);
    font-size: 0.8125rem;
  }
  dd {
    font-size: 0.9375rem;
  }
  dialog {
    width: min(28rem, 100% - 2rem);
    color: inherit;
  }
  dialog::backdrop {
    background: rgb(0 0 0 / 50%);
  }
  label.check {
    grid-template-columns: auto minmax(0, 1fr);
    align-items: center;
    gap: 0.5rem;
    font-weight: 400;
  }
  label.check input {
    width: 1.125rem;
    min-height: 1.5rem;
    margin: 0;
    accent-color: var(--color-accent);
  }
`;
