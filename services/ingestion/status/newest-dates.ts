import type { Bus } from '../../../lib/bus.ts';
import { selectRows } from '../../../lib/select-rows.ts';

/** The last day for which each source has a canonical row. */
export async function newestDateBySource(bus: Pick<Bus, 'call'>): Promise<Map<string, string>> {
  const tables = await selectRows<{ name: string }>(
    bus,
    `SELECT table_name AS name FROM information_schema.columns
    WHERE table_schema = 'canonical' AND (column_name = 'source' OR column_name = 'date' AND data_type = 'DATE')
    GROUP BY table_name HAVING count(*) = 2`,
  );
  if (tables.length === 0) return new Map();
  const dates = tables.map(({ name }) => `SELECT source, date FROM canonical."${name}"`).join(' UNION ALL ');
  const rows = await selectRows<{ source: string; date: string }>(
    bus,
    `SELECT source, max(date) AS date FROM (${dates}) WHERE date IS NOT NULL GROUP BY source`,
  );
  return new Map(rows.map(({ source, date }) => [source, date]));
}
