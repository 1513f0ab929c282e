export * from './pipe.ts';
export * from './input-error.ts';
export * from './local-date.ts';
