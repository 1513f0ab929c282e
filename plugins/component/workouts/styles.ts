import { css, type CSSResult } from 'lit';

export const workoutStyles: CSSResult = css`
  th a {
    font-weight: 600;
  }
  th a,
  .back {
    text-decoration: none;
  }
  th a:hover,
  .back:hover {
    text-decoration: underline;
  }
  .back {
    font-size: 0.875rem;
    font-weight: 500;
  }
  h2.title {
    font-size: 1.375rem;
  }
  .tag {
    font-weight: 400;
    letter-spacing: 0;
    vertical-align: middle;
  }
  .figures {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(8rem, 1fr));
    gap: 0.875rem 1rem;
  }
  .figures dd {
    font-size: 1.25rem;
    font-weight: 600;
  }
  .route {
    grid-template-rows: auto 1fr auto;
  }
  .route svg {
    align-self: center;
    width: 100%;
    max-height: 28rem;
    fill: none;
  }
  .route polyline {
    stroke: var(--color-chart-3);
    stroke-linecap: round;
    stroke-linejoin: round;
    stroke-width: 3;
  }
  .route .start {
    fill: var(--color-accent);
  }
  .route .finish {
    fill: var(--color-surface);
    stroke: var(--color-text);
    stroke-width: 1.5;
  }
  .route path {
    stroke: var(--color-muted);
  }
  .route text {
    fill: var(--color-muted);
    font-size: 12px;
  }
`;
