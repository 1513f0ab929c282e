export * from './text.ts';
export * from './delimited.ts';
export * from './table.ts';
export * from './dates.ts';
export * from './decimals.ts';
export * from './currencies.ts';
export * from './statements.ts';
