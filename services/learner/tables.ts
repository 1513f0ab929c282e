import type { Bus } from '../../lib/bus.ts';
import type { TableWrite } from '../../lib/contracts/store.ts';
import { ShenasError } from '../../lib/errors.ts';

export type Row = Record<string, unknown>;

/** The person's database, as much of it as the learner needs. */
export interface Tables {
  select(sql: string): Promise<Row[]>;
  /** Resolves once the writes are in the log, on disk. */
  write(writes: TableWrite[]): Promise<unknown>;
}

/** Far more than any model's history, and far less than would exhaust the learner's memory. */
const largestAnswerBytes = 64 * 2 ** 20;

export function busToTables(bus: Pick<Bus, 'call'>): Tables {
  return {
    async select(sql) {
      const id = crypto.randomUUID();
      const pages: Buffer[] = [];
      await bus.call('store.openQuery', { id, sql, format: 'json' });
      for (let bytes = 0, done = false; !done;) {
        const page = await bus.call('store.readQuery', { id });
        pages.push(Buffer.from(page.base64, 'base64'));
        bytes += pages.at(-1)?.length ?? 0;
        done = page.done;
        if (bytes > largestAnswerBytes) {
          await bus.call('store.closeQuery', { id });
          throw new ShenasError('limit', "A model's SQL gives over 64 MB. Make it select fewer rows.");
        }
      }
      return JSON.parse(Buffer.concat(pages).toString());
    },
    write: (writes) => bus.call('store.write', { run: crypto.randomUUID(), writes }),
  };
}

/** A table comes into being with its first row, so before that it reads as empty. */
export async function selectConfig(tables: Tables, name: string, columns: string): Promise<Row[]> {
  const found = await tables.select(
    `SELECT 1 AS found FROM information_schema.tables WHERE table_schema = 'config' AND table_name = '${name}'`,
  );
  return found.length === 0 ? [] : tables.select(`SELECT ${columns} FROM config.${name}`);
}
