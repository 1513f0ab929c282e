import type { Row } from '@shenas/sdk';
import { toInstant } from './calendar.ts';
import { event, events, eventTypes, sleepLevel } from './profile.ts';
import type { Source, Table } from './table.ts';

const levelNames = ['unmeasurable', 'awake', 'light', 'deep', 'rem'];
/** A longer silence is a break in the recording, not one stage of sleep. */
const longestStageS = 6 * 3600;

/** A level is stamped when its stage ends. It began at the level before, or at the start of sleep. */
export const sleepStages: Table = {
  name: 'sleep_stages',
  key: ['serial', 'start_at', 'end_at', 'level'],
  columns: { serial: 'integer', start_at: 'timestamp', end_at: 'timestamp', level: 'text', end_date: 'date' },
  read: readStages,
};

function* readStages({ recording, calendar, skip }: Source): Generator<Row> {
  const starts = recording
    .all(event)
    .filter(
      (message) =>
        message.unsigned(event.event) === events.sleep && message.unsigned(event.type) === eventTypes.start,
    );
  const boundaries = [...recording.all(sleepLevel), ...starts].sort(
    (a, b) => (a.timestamp ?? 0) - (b.timestamp ?? 0),
  );
  let previous: number | null = null;
  for (const message of boundaries) {
    const start = previous;
    const end = calendar.timeOf(message);
    previous = end;
    if (message.number !== sleepLevel.number || end === null || end === start) continue;
    const level = levelNames[message.unsigned(sleepLevel.level) ?? 0] ?? 'unknown';
    if (start === null || end - start > longestStageS) {
      if (isAsleep({ level })) skip('a stage of sleep with no beginning');
      continue;
    }
    yield {
      serial: recording.serial,
      start_at: toInstant(start),
      end_at: toInstant(end),
      level,
      end_date: calendar.dateOf(end),
    };
  }
}

export function isAsleep({ level }: Row): boolean {
  return level === 'light' || level === 'deep' || level === 'rem';
}
