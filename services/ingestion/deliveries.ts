/** A sender that missed the answer sends again. The ids are kept in the log, so that any device knows them. */
import type { Bus } from '../../lib/bus.ts';
import type { TableWrite } from '../../lib/contracts/store.ts';
import { busToTables, hasTable } from './corrections/tables.ts';

const table = 'config.deliveries';

export async function wasDelivered(bus: Pick<Bus, 'call'>, id: string): Promise<boolean> {
  if (!(await hasTable(busToTables(bus), table))) return false;
  return (await bus.call('store.find', { table, key: { id } })) !== null;
}

export function deliveryRecord(id: string): TableWrite {
  return { table, shape: { key: ['id'], columns: { id: 'text' } }, mode: 'merge', from: { rows: [{ id }] } };
}
