import type { Bus } from '../../../lib/bus.ts';
import type { ColumnType } from '../../../lib/sdk/pipe.ts';
import { selectRows } from '../../../lib/select-rows.ts';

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
  const sql = `SELECT column_name AS name, data_type AS type FROM information_schema.columns
    WHERE table_schema = 'raw' AND table_name = '${table}'`;
  const columns = await selectRows<{ name: string; type: string }>(bus, sql);
  return Object.fromEntries(columns.map(({ name, type }) => [name, typeBySqlType[type] ?? 'text']));
}
