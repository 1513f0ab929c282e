import { css, type CSSResult } from 'lit';
import { rowPx } from './scroll-window.ts';

export const gridStyles: CSSResult = css`
  [role='grid'] {
    max-height: ${15 * rowPx}px;
    overflow: auto;
    overflow-anchor: none;
    border: 1px solid var(--color-border);
    border-radius: var(--radius-control);
    font: 0.8125rem / ${rowPx - 1}px var(--font-mono);
  }
  .bar {
    width: max-content;
    min-width: 100%;
  }
  /* The rows stay put and change their text, so a fast scroll never shows a blank. */
  .window {
    position: sticky;
    top: 0;
    height: min(100%, ${15 * rowPx - 2}px);
    overflow-y: clip;
  }
  [role='row'] {
    display: grid;
    grid-template-columns: var(--columns);
    height: ${rowPx}px;
    border-bottom: 1px solid var(--color-border);
  }
  [role='row'] > * {
    padding: 0 1ch;
    overflow: hidden;
    text-overflow: ellipsis;
    white-space: pre;
  }
  .head {
    position: relative;
    z-index: 1;
    background: var(--color-sunken);
    font-weight: 600;
  }
  .number,
  .place {
    text-align: right;
  }
  .null,
  .place {
    color: var(--color-muted);
  }
  .null {
    font-style: italic;
  }
  [aria-selected='true'] {
    box-shadow: inset 0 0 0 2px var(--color-accent);
  }
  .whole {
    max-height: 12rem;
    margin-top: 0.75rem;
    overflow: auto;
    font-size: 0.875rem;
    overflow-wrap: anywhere;
    white-space: pre-wrap;
  }
`;
