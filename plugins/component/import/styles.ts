import { css, type CSSResult } from 'lit';

export const importStyles: CSSResult = css`
  section {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 0.75rem;
  }
  .welcome {
    flex-direction: column;
    gap: 1.25rem;
    padding: clamp(1.5rem, 6vw, 3.5rem) 1rem;
    border: 1.5px dashed var(--color-control-border);
    border-radius: var(--radius-control);
    text-align: center;
  }
  .welcome h2 {
    margin-bottom: 0.375rem;
    font-size: clamp(1.375rem, 4vw, 1.875rem);
    letter-spacing: -0.02em;
    line-height: 1.2;
  }
  .welcome .row {
    justify-content: center;
  }
  .guide {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(min(20rem, 100%), 1fr));
    gap: 1rem 2rem;
    margin: 0.75rem 0;
  }
  b {
    color: var(--color-text);
    font-weight: 500;
  }
  .extras {
    gap: 0 1.5rem;
    align-items: start;
  }
  details[open] {
    flex-basis: 100%;
  }
  .fields {
    align-items: end;
    margin: 0.5rem 0;
  }
  label {
    display: grid;
    gap: 0.125rem;
    font-size: 0.875rem;
  }
  .report {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 0.25rem;
    padding-top: 0.75rem;
    border-top: 1px solid var(--color-border);
    overflow-wrap: anywhere;
  }
  progress {
    width: 100%;
    accent-color: var(--color-accent);
  }
  .results {
    max-height: 28rem;
    border-bottom: 1px solid var(--color-border);
    overflow: auto;
  }
  /* A question out of sight would go unanswered. */
  .results:has(.question) {
    max-height: none;
  }
  .results li {
    padding: 0.5rem 0;
  }
  .results li + li {
    border-top: 1px solid var(--color-border);
  }
  .name,
  .question,
  .verdict {
    font-size: 0.875rem;
  }
  .name {
    font-weight: 500;
  }
  .question {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 0.5rem;
    margin: 0.5rem 0 0.25rem;
  }
  .preview {
    overflow-x: auto;
  }
  .preview table {
    width: auto;
    border-collapse: collapse;
  }
  .preview td {
    padding: 0.125rem 0.625rem;
    border: 1px solid var(--color-border);
    white-space: nowrap;
  }
  .verdict {
    color: var(--color-muted);
  }
  .imported {
    color: var(--color-success);
  }
  .failed {
    color: var(--color-danger);
  }
  .overlay {
    position: fixed;
    inset: 0.75rem;
    z-index: 1;
    display: grid;
    place-items: center;
    border: 2px dashed var(--color-accent);
    border-radius: var(--radius-card);
    background: color-mix(in srgb, var(--color-page) 92%, transparent);
    color: var(--color-accent);
    font-size: 1.75rem;
    font-weight: 600;
    pointer-events: none;
  }
`;
