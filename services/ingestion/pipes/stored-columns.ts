import { randomUUID } from 'node:crypto';
import type { Bus } from '../../../lib/bus.ts';
import type { ColumnType } from '../../../lib/sdk/pipe.ts';

const typeBySqlType: Record<string, ColumnType> = {
  VARCHAR: 'text',
  BIGINT: 'integer',
  DOUBLE: 'float',
  'DECIMAL(28,10)': 'decimal',
  BOOLEAN: 'boolean',
  DATE: 'date',
  'TIMESTAMP WITH TIME ZONE': 'timestamp',
  'VARCHAR[]': 'list',
};

/** Asked of the store, since another device may have made the table. `table` is a checked identifier. */
export async function storedColumns(
  bus: Pick<Bus, 'call'>,
  table: string,
): Promise<Record<string, ColumnType>> {
  const id = randomUUID();
  const sql = `SELECT column_name AS name, data_type AS type FROM information_schema.columns
    WHERE table_schema = 'raw' AND table_name = '${table}'`;
  const pages: Buffer[] = [];
  try {
    await bus.call('store.openQuery', { id, sql, format: 'json' });
    for (let done = false; !done;) {
      const page = await bus.call('store.readQuery', { id });
      pages.push(Buffer.from(page.base64, 'base64'));
      done = page.done;
    }
  } finally {
    await bus.call('store.closeQuery', { id });
  }
  const columns = JSON.parse(Buffer.concat(pages).toString()) as { name: string; type: string }[];
  return Object.fromEntries(columns.map(({ name, type }) => [name, typeBySqlType[type] ?? 'text']));
}
