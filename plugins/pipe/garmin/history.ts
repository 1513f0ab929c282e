/** Which days a sync reads: the recent ones again, then older ones, newest first, from where the last sync stopped. */
import type { ResourceRun, Row } from '@shenas/sdk';

export interface Span {
  account: string;
  today: string;
  since: string | undefined;
  /** Once it is false, older days wait for the next sync. */
  hasTime(): boolean;
  onPause(): void;
}

/** Every day from `from` to `to` has been read. */
interface Place {
  account: string;
  first: string;
  from: string;
  to: string;
  /** The latest day that had a measurement. */
  measured?: string;
}

const dayMs = 86_400_000;
const daysReadAgain = 7;
/** A watch that was away from its phone uploads its days late. */
const daysAwaited = 30;
/** The most that Garmin gives in one request. */
const daysAtOnce = 28;

export const addDays = (day: string, days: number): string =>
  new Date(Date.parse(day) + days * dayMs).toISOString().slice(0, 10);
const earlier = (a: string, b: string): string => (a < b ? a : b);
const later = (a: string, b: string): string => (a > b ? a : b);

export async function* readHistory(
  { state, checkpoint }: ResourceRun,
  { account, today, since, hasTime, onPause }: Span,
  read: (from: string, to: string) => Promise<Row[]>,
): AsyncGenerator<Row[]> {
  if (state.account !== account) {
    const start = {
      account,
      first: since ?? addDays(today, -365),
      from: today,
      to: today,
      measured: undefined,
    };
    Object.assign(state, start);
  }
  const place = state as unknown as Place;
  async function* readDays(from: string, to: string): AsyncGenerator<Row[]> {
    const rows = await read(from, to);
    yield rows;
    for (const { date, ...values } of rows) {
      if (Object.values(values).some((value) => value !== null))
        place.measured = later(place.measured ?? '', String(date));
    }
    Object.assign(place, { from: earlier(place.from, from), to: later(place.to, to) });
    await checkpoint();
  }

  const last = earlier(place.to, today);
  const awaited = later(place.measured ?? last, addDays(last, -daysAwaited));
  const start = later(place.first, earlier(awaited, addDays(last, -daysReadAgain)));
  for (let from = start; from <= today; from = addDays(from, daysAtOnce)) {
    yield* readDays(from, earlier(addDays(from, daysAtOnce - 1), today));
  }
  while (place.from > place.first) {
    if (!hasTime()) return onPause();
    yield* readDays(later(addDays(place.from, -daysAtOnce), place.first), addDays(place.from, -1));
  }
}
