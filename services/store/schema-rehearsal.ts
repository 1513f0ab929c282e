import type { DuckDBConnection } from '@duckdb/node-api';
import type { SchemaDefinition } from '../../lib/contracts/store.ts';
import type { TableShape } from '../../lib/contracts/tables.ts';
import { ShenasError } from '../../lib/errors.ts';
import { assertSingleSelect } from './query/guard.ts';
import { duckDbErrorToShenasError } from './query/select.ts';
import { growTable, readShape, widenShape } from './shapes.ts';
import { quoteName } from './sql.ts';

/** Makes the tables and views and takes them back, since a fault that reached the log would reach every device. */
export async function rehearseSchema(
  connection: DuckDBConnection,
  { tables, views }: SchemaDefinition,
): Promise<void> {
  await connection.run('BEGIN');
  try {
    for (const [name, declared] of Object.entries(tables)) {
      const table = `canonical.${name}`;
      const stored = await readShape(connection, table);
      const shape = widenShape(table, stored, declared);
      assertTypesKept(table, stored, declared);
      await growTable(connection, table, stored, shape);
    }
    for (const { name, sql } of views) {
      await aboutView(name, async () => {
        await assertSingleSelect(connection, sql);
        await connection.run(`CREATE OR REPLACE VIEW metrics.${quoteName(name)} AS ${sql}`);
      });
    }
    // A replaced view can close a circle, which shows only when it is read.
    for (const { name } of views)
      await aboutView(name, () => connection.run(`DESCRIBE FROM metrics.${quoteName(name)}`));
  } finally {
    await connection.run('ROLLBACK');
  }
}

/** Any other pair of types would turn the column into text for good. */
function assertTypesKept(table: string, stored: TableShape | undefined, declared: TableShape): void {
  const typeByName = new Map(Object.entries(stored?.columns ?? {}));
  for (const [name, type] of Object.entries(declared.columns)) {
    const held = typeByName.get(name) ?? type;
    if (held === type || [held, type].every((one) => one === 'integer' || one === 'float')) continue;
    throw new ShenasError(
      'invalid',
      `The column ${name} of ${table} is ${held} and cannot become ${type}. ` +
        'Add a column of another name, and fill it with a migration.',
    );
  }
}

async function aboutView(name: string, work: () => Promise<unknown>): Promise<void> {
  try {
    await work();
  } catch (error) {
    const { kind, message } = duckDbErrorToShenasError(error);
    throw new ShenasError(kind, `Correct the SQL of metrics.${name}. ${message.trim()}`);
  }
}
