import { Section } from '@shenas/sdk/browser';
import { css, type CSSResultGroup } from 'lit';

export const cardStyles: CSSResultGroup = [
  Section.styles,
  css`
    .tight {
      gap: 0.375rem;
    }
    .figure {
      font-size: 1.75rem;
      font-weight: 600;
      letter-spacing: -0.02em;
      line-height: 1.2;
    }
    .warning a {
      color: inherit;
      font-weight: 600;
    }
    .divided {
      padding-top: 0.875rem;
      border-top: 1px solid var(--color-border);
    }
    .scroll {
      max-height: 18rem;
      overflow: auto;
    }
    table {
      border-collapse: collapse;
      font-size: 0.8125rem;
      font-variant-numeric: tabular-nums;
      overflow-wrap: normal;
    }
    th,
    td {
      padding: 0.25rem 0 0.25rem 1rem;
      text-align: right;
    }
    th {
      color: var(--color-muted);
      font-weight: 500;
    }
    tr > :first-child {
      padding-left: 0;
      text-align: left;
    }
    ul.points {
      padding-left: 1.125rem;
      list-style: disc;
      font-size: 0.9375rem;
    }
  `,
];
