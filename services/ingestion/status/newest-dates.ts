import type { Bus } from '../../../lib/bus.ts';
import { selectRows } from '../../../lib/select-rows.ts';
import { dayMs } from '../schedule/clock.ts';

/** The last day for which each source has a canonical row. One dated ahead, as by a wrong clock, would hide a gap. */
export async function newestDateBySource(
  bus: Pick<Bus, 'call'>,
  nowMs: number,
): Promise<Map<string, string>> {
  const tables = await selectRows<{ name: string }>(
    bus,
    `SELECT table_name AS name FROM information_schema.columns
    WHERE table_schema = 'canonical' AND (column_name = 'source' OR column_name = 'date' AND data_type = 'DATE')
    GROUP BY table_name HAVING count(*) = 2`,
  );
  if (tables.length === 0) return new Map();
  const dates = tables.map(({ name }) => `SELECT source, date FROM canonical."${name}"`).join(' UNION ALL ');
  // East of UTC it may be tomorrow already.
  const tomorrow = new Date(nowMs + dayMs).toISOString().slice(0, 10);
  const rows = await selectRows<{ source: string; date: string }>(
    bus,
    `SELECT source, max(date) AS date FROM (${dates}) WHERE date <= DATE '${tomorrow}' GROUP BY source`,
  );
  return new Map(rows.map(({ source, date }) => [source, date]));
}
