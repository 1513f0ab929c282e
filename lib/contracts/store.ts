import { z } from 'zod';
import { action, bulkTimeoutMs, nothing } from './action.ts';
import { provenance, storedRow } from './provenance.ts';
import { cursors, identifier, tableName, tableShape } from './tables.ts';

const rows = z.array(z.record(z.string(), z.unknown()));

export const tableWrite = z.object({
  table: tableName,
  /** May be left out for a table that a schema defined. */
  shape: tableShape.optional(),
  /** `replace` also deletes the rows that are not given; `delete` needs only the key columns. */
  mode: z.enum(['merge', 'replace', 'delete']),
  /** A few rows inline, or NDJSON under the staging folder, which the caller removes. Of several files the later wins. */
  from: z.union([
    z.object({ rows }),
    z.object({ stagedFile: z.string() }),
    z.object({ stagedFiles: z.array(z.string()).min(1) }),
  ]),
});
export type TableWrite = z.infer<typeof tableWrite>;

/** What became of one file's rows. Each row is counted once. */
const fileCounts = z.object({
  added: z.int(),
  changed: z.int(),
  unchanged: z.int(),
  forgotten: z.int(),
  repeated: z.int(),
});
export type FileCounts = z.infer<typeof fileCounts>;

export const writeReport = z.object({
  table: z.string(),
  added: z.int(),
  changed: z.int(),
  deleted: z.int(),
  /** Rows left out because the person has had them forgotten. Absent for none. */
  forgotten: z.int().optional(),
  /** For each of `stagedFiles`, as though they were written in turn. */
  files: z.array(fileCounts).optional(),
});
export type WriteReport = z.infer<typeof writeReport>;

/** `kept` rows were also supplied by another import, or written since. */
export const undoReport = z.object({
  tables: z.array(z.object({ table: tableName, removed: z.int(), restored: z.int(), kept: z.int() })),
});
export type UndoReport = z.infer<typeof undoReport>;

export const schemaDefinition = z.object({
  tables: z.record(identifier, tableShape),
  /** In the order of their creation. */
  views: z.array(z.object({ name: identifier, sql: z.string() })),
  /** Whose definition it is. `installed` names the schemas whose tables and views it may not take. */
  plugin: z.object({ name: z.string(), version: z.string(), installed: z.array(z.string()) }).optional(),
});
export type SchemaDefinition = z.infer<typeof schemaDefinition>;

export const migration = z.object({
  schema: z.string(),
  name: identifier,
  into: identifier,
  sql: z.string(),
});
export type Migration = z.infer<typeof migration>;

export const transform = z.object({
  /** A pipe's name, or `schema:` and a schema's. */
  source: z.string(),
  into: identifier,
  reads: z.array(identifier).min(1),
  sql: z.string(),
});
export type Transform = z.infer<typeof transform>;

/** Writes to one row that differ, none of which had seen another. */
export const conflict = z.object({
  /** The same on every device that holds the same writes. */
  id: z.string(),
  table: tableName,
  key: z.record(z.string(), z.unknown()),
  /** Newest first: the first is the one that stands. */
  versions: z.array(
    z.object({
      device: z.string(),
      writtenAt: z.iso.datetime(),
      /** Null for a deletion. */
      row: z.record(z.string(), z.unknown()).nullable(),
    }),
  ),
});
export type Conflict = z.infer<typeof conflict>;

/** A source is a pipe's name, or `manual`. With nothing else, all of its data. */
export const forgetting = z.object({
  source: z.string().regex(/^[a-z][a-z0-9-]*$/, 'name a pipe, or manual'),
  /** Only this one of the source's tables. */
  table: z.string().optional(),
  /** A SQL condition on `table`. */
  where: z.string().optional(),
  /** Only rows with this text in some column, in any case. */
  containing: z.string().min(1).optional(),
});
export type Forgetting = z.infer<typeof forgetting>;

export const forgetReport = z.object({
  tables: z.array(z.object({ table: tableName, rows: z.int(), sample: rows })),
});
export type ForgetReport = z.infer<typeof forgetReport>;

export const queryFormat = z.enum(['arrow', 'json', 'csv', 'parquet']);

const exportFormat = queryFormat.extract(['csv', 'parquet']);
const exportReport = z.object({
  tables: z.array(z.object({ table: z.string(), file: z.string(), rows: z.int() })),
  failures: z.array(z.object({ table: z.string(), message: z.string() })),
});
const inlinePage = z.object({ base64: z.string(), done: z.boolean() });
const queryId = z.object({ id: z.uuid() });

export const storeActions = {
  /** Logs and applies what differs from the stored rows: all of the writes, or none. A `receipt` allows `store.undo`. */
  'store.write': action(
    z.object({ run: z.string(), writes: z.array(tableWrite), receipt: z.boolean().optional() }),
    z.array(writeReport),
    bulkTimeoutMs,
  ),
  /** What `store.write` would do after the writes already tried in `folder`, which is staged and the caller's to remove. */
  'store.rehearse': action(
    z.object({ folder: z.string(), writes: z.array(tableWrite) }),
    z.array(writeReport),
    bulkTimeoutMs,
  ),
  /** Takes back a run's raw rows in one write. The caller runs the transforms. */
  'store.undo': action(
    z.object({ run: z.uuid(), dryRun: z.boolean().default(false) }),
    undoReport,
    bulkTimeoutMs,
  ),
  'store.define': action(schemaDefinition, nothing, bulkTimeoutMs),
  /** Merges a SELECT's rows into a canonical table. Null if the log says that some device has done so. */
  'store.migrate': action(migration, writeReport.nullable(), bulkTimeoutMs),
  /** Replaces a source's rows in a canonical table with a SELECT's, unless they are up to date. */
  'store.derive': action(transform, writeReport, bulkTimeoutMs),
  'store.rebuild': action(nothing, z.object({ events: z.int() }), bulkTimeoutMs),
  /** Applies what the log has received. `waiting` counts the events that it holds and cannot apply, by reason. */
  'store.catchUp': action(
    nothing,
    z.object({ applied: z.int(), waiting: z.array(z.object({ reason: z.string(), events: z.int() })) }),
    bulkTimeoutMs,
  ),
  /** The newest conflicts, and the number of them all. */
  'store.conflicts': action(
    z.object({ limit: z.int().min(1).max(1000).default(100) }),
    z.object({ total: z.int(), conflicts: z.array(conflict) }),
    bulkTimeoutMs,
  ),
  /** `keep` counts a conflict's versions from 1. With no id, every conflict keeps the version that stands. */
  'store.resolve': action(
    z.object({ id: z.string().optional(), keep: z.int().min(1).default(1) }),
    z.object({ resolved: z.int() }),
    bulkTimeoutMs,
  ),
  /** What `store.forget` would erase. */
  'store.previewForget': action(forgetting, forgetReport, bulkTimeoutMs),
  'store.forget': action(forgetting, forgetReport, bulkTimeoutMs),
  /** The last event applied from each log. */
  'store.cursors': action(nothing, cursors),
  'store.settings': action(nothing, z.record(z.string(), z.string())),
  /** One stored row as JSON values, or null. */
  'store.find': action(
    z.object({ table: tableName, key: z.record(identifier, z.string()) }),
    z.record(z.string(), z.unknown()).nullable(),
  ),
  'store.provenance': action(storedRow, provenance),
  /** Writes each table and view, as of one instant, into a staged folder. Removing the folder cancels it. */
  'store.export': action(z.object({ folder: z.string(), format: exportFormat }), exportReport, bulkTimeoutMs),
  /** The caller picks the id, so that it can close a query that has not answered yet. */
  'store.openQuery': action(queryId.extend({ sql: z.string(), format: queryFormat }), nothing, 60_000),
  'store.readQuery': action(queryId, inlinePage, 60_000),
  /** For long results: the next page as a file, which lasts until the next call. The caller closes the query. */
  'store.stageQuery': action(
    queryId,
    z.object({ stagedFile: z.string(), done: z.boolean() }).or(inlinePage),
    60_000,
  ),
  'store.closeQuery': action(queryId, nothing),
};

export const storeEvents = {
  'store.changed': z.object({ tables: z.array(tableName) }),
  /** Raw rows, derived rows or a schema came from another device, a conflict was resolved, or the database was rebuilt. */
  'store.transformsDue': nothing,
};
