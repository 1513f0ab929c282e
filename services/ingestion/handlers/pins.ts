import { randomUUID } from 'node:crypto';
import type { Bus } from '../../../lib/bus.ts';
import type { pinActions } from '../../../lib/contracts/pins.ts';
import type { TableShape } from '../../../lib/contracts/tables.ts';
import { ShenasError } from '../../../lib/errors.ts';
import type { Handlers } from '../../../lib/service.ts';
import { busToTables, hasTable } from '../corrections/tables.ts';

const table = 'config.pinned_queries';
const shape: TableShape = {
  key: ['id'],
  columns: {
    id: 'text',
    format: 'integer',
    title: 'text',
    sql: 'text',
    shape: 'text',
    x: 'text',
    y: 'text',
    series: 'text',
    pinned_at: 'timestamp',
  },
};

/** Pins are written through the log, so that every device of the person shows them. */
export function pinHandlers(bus: Bus): Handlers<keyof typeof pinActions> {
  const tables = busToTables(bus);

  async function find(id: string): Promise<Record<string, unknown> | null> {
    return (await hasTable(tables, table)) ? bus.call('store.find', { table, key: { id } }) : null;
  }

  async function assertRuns(sql: string): Promise<void> {
    const id = randomUUID();
    await bus.call('store.openQuery', { id, sql, format: 'json' });
    await bus.call('store.closeQuery', { id });
  }

  return {
    async 'ingestion.setPin'(pin) {
      await assertRuns(pin.sql);
      // A card that is changed keeps its place.
      const pinnedAt = (await find(pin.id))?.pinned_at ?? new Date().toISOString();
      const rows = [{ ...pin, format: 1, pinned_at: pinnedAt }];
      await tables.write([{ table, shape, mode: 'merge', from: { rows } }]);
      return {};
    },
    async 'ingestion.deletePin'({ id }) {
      if (!(await find(id)))
        throw new ShenasError('not-found', `No pinned query has the id ${id}. ${table} lists them.`);
      await tables.write([{ table, shape, mode: 'delete', from: { rows: [{ id }] } }]);
      return {};
    },
  };
}
