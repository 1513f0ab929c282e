import { z } from 'zod';
import { action, bulkTimeoutMs, nothing } from './action.ts';
import { identifier, tableName, tableShape } from './tables.ts';

const rows = z.array(z.record(z.string(), z.unknown()));

export const tableWrite = z.object({
  table: tableName,
  /** May be left out for a table that a schema defined. */
  shape: tableShape.optional(),
  /** `replace` also deletes the rows that are not given; `delete` needs only the key columns. */
  mode: z.enum(['merge', 'replace', 'delete']),
  /** A few rows inline, or a file of NDJSON under the staging folder, which the caller removes. */
  from: z.union([z.object({ rows }), z.object({ stagedFile: z.string() })]),
});
export type TableWrite = z.infer<typeof tableWrite>;

export const writeReport = z.object({
  table: z.string(),
  added: z.int(),
  changed: z.int(),
  deleted: z.int(),
});
export type WriteReport = z.infer<typeof writeReport>;

export const schemaDefinition = z.object({
  tables: z.record(identifier, tableShape),
  /** In the order of their creation. */
  views: z.array(z.object({ name: identifier, sql: z.string() })),
});
export type SchemaDefinition = z.infer<typeof schemaDefinition>;

export const transform = z.object({
  source: z.string(),
  into: identifier,
  reads: z.array(identifier).min(1),
  sql: z.string(),
});
export type Transform = z.infer<typeof transform>;

export const queryFormat = z.enum(['arrow', 'json', 'csv', 'parquet']);
const queryId = z.object({ id: z.uuid() });

export const storeActions = {
  /** Logs and applies what differs from the stored rows: all of the writes, or none. */
  'store.write': action(
    z.object({ run: z.string(), writes: z.array(tableWrite) }),
    z.array(writeReport),
    bulkTimeoutMs,
  ),
  'store.define': action(schemaDefinition, nothing, bulkTimeoutMs),
  /** Replaces a source's rows in a canonical table with a SELECT's, unless they are up to date. */
  'store.derive': action(transform, writeReport, bulkTimeoutMs),
  'store.rebuild': action(nothing, z.object({ events: z.int() }), bulkTimeoutMs),
  'store.settings': action(nothing, z.record(z.string(), z.string())),
  /** One stored row as JSON values, or null. */
  'store.find': action(
    z.object({ table: tableName, key: z.record(identifier, z.string()) }),
    z.record(z.string(), z.unknown()).nullable(),
  ),
  /** The caller picks the id, so that it can close a query that has not answered yet. */
  'store.openQuery': action(queryId.extend({ sql: z.string(), format: queryFormat }), nothing, 60_000),
  'store.readQuery': action(queryId, z.object({ base64: z.string(), done: z.boolean() }), 60_000),
  'store.closeQuery': action(queryId, nothing),
};

export const storeEvents = { 'store.changed': z.object({ tables: z.array(tableName) }) };
