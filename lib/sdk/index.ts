export * from './pipe.ts';
export type * from './folder.ts';
export type * from './sign-in.ts';
export * from './input-error.ts';
export * from './local-date.ts';
export * from './http/client.ts';
export * from './http/errors.ts';
export * from './http/json.ts';
export * from './http/paging.ts';
