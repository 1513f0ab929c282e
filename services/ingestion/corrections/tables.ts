import { randomUUID } from 'node:crypto';
import type { Bus } from '../../../lib/bus.ts';
import type { TableWrite } from '../../../lib/contracts/store.ts';
import { ShenasError } from '../../../lib/errors.ts';
import { selectRows } from '../../../lib/select-rows.ts';

/** The person's database, as much of it as corrections need. */
export interface Tables {
  select<Row>(sql: string): Promise<Row[]>;
  /** All of the writes, or none. Each names another table. */
  write(writes: TableWrite[]): Promise<unknown>;
}

export function busToTables(bus: Pick<Bus, 'call'>): Tables {
  return {
    select: (sql) => selectRows(bus, sql),
    write: (writes) => bus.call('store.write', { run: randomUUID(), writes }),
  };
}

export interface TableRow {
  table: string;
  row: object;
}

/**
 * Writes rows of the source `manual`, which no transform replaces and every device receives. The new rows are
 * written first, so a crash between the two steps loses nothing.
 */
export async function writeManual(
  tables: Tables,
  { put = [], remove = [] }: { put?: TableRow[]; remove?: TableRow[] },
): Promise<void> {
  for (const [mode, given] of [
    ['merge', put],
    ['delete', remove],
  ] as const) {
    const writes = [...Map.groupBy(given, ({ table }) => table)].map(([table, rows]) => ({
      table,
      mode,
      from: { rows: rows.map(({ row }) => ({ ...row, source: 'manual' })) },
    }));
    if (writes.length > 0) await tables.write(writes);
  }
}

export function quoteText(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

export async function hasTable(tables: Tables, table: string): Promise<boolean> {
  const sql = `SELECT table_name FROM information_schema.tables
    WHERE table_schema || '.' || table_name = ${quoteText(table)}`;
  return (await tables.select(sql)).length > 0;
}

export async function requireTable(tables: Tables, table: string, schema: string): Promise<void> {
  if (await hasTable(tables, table)) return;
  throw new ShenasError('not-found', `There is no table ${table}. Run \`shenasctl schema add ${schema}\`.`);
}
