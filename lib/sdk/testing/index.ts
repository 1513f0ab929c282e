export * from './fake-fetch.ts';
export * from './run-pipe.ts';
