import { daily } from './daily.ts';
import type { Copy, Day, Item } from './item.ts';
import { journal } from './journal.ts';
import { transactions } from './transactions.ts';
import { workouts } from './workouts.ts';

export interface Timeline {
  date: string;
  items: Item[];
  /** The item that the address names, and its rows. */
  open?: { item: Item; copies: Copy[] };
  /** For an empty day, the nearest that have something. */
  nearest?: { earlier: string | null; later: string | null };
}

export async function loadTimeline(day: Day, views: string[], params: URLSearchParams): Promise<Timeline> {
  const { host, date } = day;
  const kinds = [daily, workouts, journal, transactions].filter(({ table }) => views.includes(table));
  const lists = await Promise.all(kinds.map((kind) => kind.loadItems(day)));
  const items = lists.flat().toSorted((a, b) => a.part - b.part);
  if (items.length === 0 && kinds.length > 0) {
    const [nearest] = await host.query<NonNullable<Timeline['nearest']>>(
      `SELECT max(date) FILTER (date < DATE '${date}') AS earlier, min(date) FILTER (date > DATE '${date}') AS later
       FROM (${kinds.map(({ table }) => `SELECT date FROM metrics.${table}`).join(' UNION ALL ')})`,
    );
    return { date, items, nearest };
  }
  // Two sources may use one id.
  const named = items.filter(({ focus }) => focus === params.get('focus'));
  const item = named.find(({ source }) => source === params.get('source')) ?? named[0];
  return { date, items, open: item && { item, copies: await item.kind.loadCopies(day, item) } };
}
