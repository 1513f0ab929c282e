import type { DuckDBConnection } from '@duckdb/node-api';

/** The names of pipes. */
export interface Pipes {
  installed: string[];
  available: string[];
}

export const manualSource = 'manual';

/** The pipes that the log knows of: those that derived rows, on any device, and those that were forgotten. */
export async function readLoggedSources(connection: DuckDBConnection): Promise<string[]> {
  const result = await connection.runAndReadAll(`
    SELECT split_part(transform, '/', 1) FROM internal.events WHERE transform IS NOT NULL
    UNION SELECT source FROM config.forgotten WHERE source IS NOT NULL`);
  return result.getRows().flat().map(String);
}

/** `raw.garmin_export_days` belongs to garmin-export if there is such a pipe, else to garmin. */
export function ownerOf(table: string, sources: string[]): string | undefined {
  return sources
    .filter((source) => source !== manualSource && table.startsWith(`raw.${source.replaceAll('-', '_')}_`))
    .toSorted((a, b) => b.length - a.length)[0];
}
