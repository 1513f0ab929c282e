/**
 * Fetches what has changed in the tables. Views are copied as their rows, since their SQL may need extensions
 * that the browser's DuckDB lacks. A large table is cut into parts, and a part is fetched when its digest is new.
 */
import { arrowToRows } from '@shenas/sdk/arrow';
import { textToSql } from '@shenas/sdk/browser';
import { quoteName, quoteTable } from './sql.ts';
import type { Column, CopiedTable } from './storage.ts';

export type Select = (sql: string) => Promise<Uint8Array>;
type Table = Omit<CopiedTable, 'parts'>;

export const copiedSchemas = ['metrics', 'canonical', 'config'];
/** Up to this many rows and list items, one request costs less than several. */
const mostValuesWhole = 5_000;
const partsByHash = 32;

export async function copyTables(
  select: Select,
  held: ReadonlySet<string>,
  onProgress: (share: number) => void,
): Promise<{ tables: CopiedTable[]; newParts: Map<string, Uint8Array> }> {
  const found = await listTables(select);
  const tables: CopiedTable[] = [];
  const newParts = new Map<string, Uint8Array>();
  for (const table of found) {
    const conditionByKey = await findParts(select, table);
    for (const [key, condition] of conditionByKey) {
      if (!held.has(key))
        newParts.set(key, await select(`FROM ${quoteTable(table)} AS whole_row WHERE ${condition}`));
    }
    tables.push({ ...table, parts: [...conditionByKey.keys()] });
    onProgress(tables.length / found.length);
  }
  return { tables, newParts };
}

async function listTables(select: Select): Promise<Table[]> {
  const rows = arrowToRows(
    await select(`SELECT table_schema AS schema, table_name AS name,
        list(column_name ORDER BY ordinal_position) AS names, list(data_type ORDER BY ordinal_position) AS types
      FROM information_schema.columns WHERE table_schema IN (${copiedSchemas.map(textToSql).join(', ')})
      GROUP BY ALL ORDER BY ALL`),
  ) as { schema: string; name: string; names: string[]; types: string[] }[];
  return rows.map(({ schema, name, names, types }) => ({
    schema,
    name,
    columns: names.map((column, index) => ({ name: column, type: types[index] ?? 'VARCHAR' })),
  }));
}

/** The condition that picks each part's rows, by the part's key. */
async function findParts(select: Select, table: Table): Promise<Map<string, string>> {
  const partOf = partExpression(table.columns);
  const listLengths = table.columns
    .filter(({ type }) => type.endsWith(']'))
    .map(({ name }) => `coalesce(len(${quoteName(name)}), 0)`);
  // A row's text is hashed, since DuckDB's hash of a row or a list can miss values that change places.
  const parts = arrowToRows(
    await select(`SELECT ${partOf} AS part, sum(${['1', ...listLengths].join(' + ')})::DOUBLE AS size,
        sum(md5_number_lower(whole_row::VARCHAR))::VARCHAR AS digest
      FROM ${quoteTable(table)} AS whole_row GROUP BY 1 ORDER BY 1`),
  ) as { part: number; size: number; digest: string }[];
  const keyOf = (digests: string[]): string => JSON.stringify([table, digests]);
  if (parts.reduce((sum, { size }) => sum + size, 0) > mostValuesWhole)
    return new Map(parts.map(({ part, digest }) => [keyOf([digest]), `${partOf} = ${part}`]));
  return new Map(parts.length > 0 ? [[keyOf(parts.map(({ digest }) => digest)), 'true']] : []);
}

/** By year where there is one, so that new days change only the last part. */
function partExpression(columns: Column[]): string {
  const dated = columns.find(({ type }) => /^(DATE|TIMESTAMP[\w ]*)$/.test(type));
  return dated ? `coalesce(year(${quoteName(dated.name)}), 0)` : `hash(whole_row) % ${partsByHash}`;
}
