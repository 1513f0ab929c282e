import { randomUUID } from 'node:crypto';
import type { Bus } from './bus.ts';

/** The whole answer to a query that gives few rows. */
export async function selectRows<Row>(bus: Pick<Bus, 'call'>, sql: string): Promise<Row[]> {
  const id = randomUUID();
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
  return JSON.parse(Buffer.concat(pages).toString()) as Row[];
}
