import type { TableShape } from '../../lib/contracts/tables.ts';

export type ColumnType = TableShape['columns'][string];

export const sqlTypeByColumnType: Record<ColumnType, string> = {
  text: 'VARCHAR',
  integer: 'BIGINT',
  float: 'DOUBLE',
  decimal: 'DECIMAL(28,10)',
  boolean: 'BOOLEAN',
  date: 'DATE',
  timestamp: 'TIMESTAMPTZ',
  list: 'VARCHAR[]',
};

export function quoteName(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

export function quoteText(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

export function quoteTable(table: string): string {
  return table.split('.').map(quoteName).join('.');
}

/** A key may hold nulls, which must match each other. */
export function sameValues(columns: string[], left: string, right: string): string {
  return columns
    .map(quoteName)
    .map((column) => `${left}.${column} IS NOT DISTINCT FROM ${right}.${column}`)
    .join(' AND ');
}

/** A select list that gives rows of the shape `from` the columns and types of the shape `to`. */
export function conform(from: TableShape | undefined, to: TableShape): string {
  return Object.entries(to.columns)
    .map(([name, type]) => {
      const value = from && Object.hasOwn(from.columns, name) ? quoteName(name) : 'NULL';
      return `CAST(${value} AS ${sqlTypeByColumnType[type]}) AS ${quoteName(name)}`;
    })
    .join(', ');
}
