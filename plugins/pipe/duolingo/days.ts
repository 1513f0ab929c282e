import { instantToLocalDate, type Resource, type Row } from '@shenas/sdk';
import { unexpected, type UserReader } from './api.ts';

const secondsPerDay = 86_400;
/** No account is older than the service. */
const earliestDay = '2011-01-01';
/** Offline lessons and streak repairs change days that are past. */
const daysReadAgain = 14;

const secondsToDay = (seconds: number): string => new Date(seconds * 1000).toISOString().slice(0, 10);
const addDays = (day: string, days: number): string =>
  secondsToDay(Date.parse(day) / 1000 + days * secondsPerDay);

export function daysResource(read: UserReader, timezone: string, createdAt: unknown): Resource {
  return {
    name: 'days',
    key: ['date'],
    columns: {
      date: 'date',
      xp: 'integer',
      sessions: 'integer',
      session_seconds: 'integer',
      goal_xp: 'integer',
      frozen: 'boolean',
      streak_extended: 'boolean',
      repaired: 'boolean',
    },
    // Summaries come in no order, so the place is kept in the state and not by a cursor.
    async *rows({ state, checkpoint }) {
      const today = instantToLocalDate(Date.now(), timezone);
      const isPlausible = typeof createdAt === 'number' && createdAt > 0 && createdAt * 1000 < Date.now();
      const firstDay = isPlausible ? addDays(secondsToDay(createdAt), -1) : earliestDay;
      const { readTo } = state;
      let startDate =
        typeof readTo === 'string' ? addDays(readTo < today ? readTo : today, -daysReadAgain) : firstDay;
      while (startDate <= today) {
        const yearOn = addDays(startDate, 364);
        const endDate = yearOn < today ? yearOn : today;
        const summaries = (await read('/xp_summaries', { startDate, endDate, timezone }))?.summaries;
        // Going on without a list would mark these days as read.
        if (summaries !== null && !Array.isArray(summaries)) throw unexpected('list of days');
        yield (summaries ?? []).filter((summary) => summary !== null).map(summaryToRow);
        state.readTo = endDate;
        await checkpoint();
        startDate = addDays(endDate, 1);
      }
    },
  };
}

function summaryToRow(summary: Row): Row {
  const { date } = summary;
  if (typeof date !== 'number' || date < 0 || date > Date.now() / 1000 + 366 * secondsPerDay) {
    throw unexpected('date for a day');
  }
  return {
    // Midnight UTC only labels the day: in a zone west of Greenwich it would be the day before.
    date: secondsToDay(date),
    xp: summary.gainedXp,
    sessions: summary.numSessions,
    session_seconds: summary.totalSessionTime,
    goal_xp: summary.dailyGoalXp,
    frozen: summary.frozen,
    streak_extended: summary.streakExtended,
    repaired: summary.repaired,
  };
}
