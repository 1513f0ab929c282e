export * from './name-pattern.ts';
export * from './note.ts';
export * from './resources.ts';
