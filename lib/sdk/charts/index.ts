export * from './metric-cards.ts';
export * from './metric-series.ts';
export * from './plot.ts';
export * from './result-chart.ts';
export * from './result-series.ts';
export * from './trend.ts';
