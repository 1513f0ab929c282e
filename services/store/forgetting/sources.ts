import type { DuckDBConnection } from '@duckdb/node-api';
import type { Transform } from '../../../lib/contracts/store.ts';

/** The names of pipes. */
export interface Pipes {
  installed: string[];
  available: string[];
}

export const manualSource = 'manual';

/** The pipes that the log knows of: those that derived rows, on any device, and those that were forgotten. */
export async function readLoggedSources(connection: DuckDBConnection): Promise<string[]> {
  const result = await connection.runAndReadAll(`
    SELECT split_part(transform, '/', 1) FROM internal.events WHERE NOT starts_with(transform, 'schema:')
    UNION SELECT source FROM config.forgotten WHERE source IS NOT NULL`);
  return result.getRows().flat().map(String);
}

/** `raw.garmin_export_days` belongs to garmin-export if there is such a pipe, else to garmin. */
export function ownerOf(table: string, sources: string[]): string | undefined {
  return sources
    .filter((source) => source !== manualSource && table.startsWith(`raw.${source.replaceAll('-', '_')}_`))
    .toSorted((a, b) => b.length - a.length)[0];
}

/**
 * A transform's name in the log: `<source>/<table>`, then `/<raw table>` for each that it reads of another source.
 * Forgetting those tables' rows must erase its events too, also on a device without the plugin.
 */
export function nameTransform({ source, into, reads }: Transform): string {
  const foreign = reads.filter((table) => ownerOf(`raw.${table}`, [source]) === undefined);
  return [source, into, ...foreign].join('/');
}

export function stemsFrom(transformName: string, rule: { source: string; table: string | null }): boolean {
  const [source, , ...foreign] = transformName.split('/');
  return source === rule.source || foreign.some((table) => `raw.${table}` === rule.table);
}
