import { z } from 'zod';

export const identifier = z.string().regex(/^[a-z][a-z0-9_]*$/, 'use lower-case letters, digits and _');

/** `raw` holds what sources said, `canonical` what the `metrics` views read, `config` the person's settings. */
export const tableName = z.string().regex(/^(raw|canonical|config)\.[a-z][a-z0-9_]*$/);

export const columnType = z.enum([
  'text',
  'integer',
  'float',
  'decimal',
  'boolean',
  'date',
  'timestamp',
  'list',
]);

export const tableShape = z.object({
  key: z.array(identifier).min(1),
  columns: z.record(identifier, columnType),
});
export type TableShape = z.infer<typeof tableShape>;

/** For each log id, the last sequence number. */
export const cursors = z.record(z.string(), z.int());
export type Cursors = z.infer<typeof cursors>;
