export * from './host.ts';
export * from './hosted-element.ts';
export * from './styles.ts';
export * from './text.ts';
