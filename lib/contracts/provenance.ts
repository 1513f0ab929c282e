import { z } from 'zod';
import { identifier, tableName } from './tables.ts';

/** A stored row: its table, and the value of each column of the table's key as text. */
export const storedRow = z.object({ table: tableName, key: z.record(identifier, z.string().nullable()) });
export type StoredRow = z.infer<typeof storedRow>;

/** The event that wrote the version of a row that stands. */
export const provenance = z.object({
  log: z.string(),
  seq: z.int(),
  /** The device that signed it. */
  device: z.string(),
  writtenAt: z.iso.datetime(),
  /** For a derived row, `<source>/<table>`. */
  transform: z.string().nullable(),
  /** For a derived row, the tables that hold what its source said. */
  rawTables: z.array(z.object({ table: tableName, dateColumns: z.array(z.string()) })),
});
export type Provenance = z.infer<typeof provenance>;
