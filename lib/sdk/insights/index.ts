export * from './find.ts';
export * from './sentence.ts';
export * from './series.ts';
