import type { Row } from '@shenas/sdk';
import { toInstant } from './calendar.ts';
import type { Message } from './decoder.ts';
import { fileTypes, monitoring } from './profile.ts';
import type { Source, Table } from './table.ts';

const activitiesOnFoot: Record<number, string> = { 1: 'running', 6: 'walking' };
const longestDayS = 25 * 3600;

/** Running totals since local midnight. The total is part of the key, so no file overwrites another's. */
export const steps: Table = {
  name: 'steps',
  key: ['serial', 'recorded_at', 'activity', 'steps'],
  columns: { serial: 'integer', recorded_at: 'timestamp', activity: 'text', steps: 'integer', date: 'date' },
  read: readSteps,
};

function activityOf(message: Message): string | undefined {
  const packed = message.unsigned(monitoring.typeAndIntensity);
  const type = message.unsigned(monitoring.activityType) ?? (packed === null ? null : packed & 0x1f);
  return type === null ? undefined : activitiesOnFoot[type];
}

function* readSteps({ recording, calendar }: Source): Generator<Row> {
  if (recording.fileType === fileTypes.activity) return;
  let counted: { from: number; to: number } | undefined;
  // Backwards, because a closing total says how long its counter has run. That settles the day of the
  // readings before it even when the clocks changed after the file stated its offset.
  for (const message of recording.all(monitoring).toReversed()) {
    const activity = activityOf(message);
    // Cycles are strides with a scale of 2, so the stored number is already steps.
    const total = message.unsigned(monitoring.cycles) ?? message.unsigned(monitoring.cycles16);
    if (!activity || total === null) continue;
    const time = calendar.timeOf(message);
    if (time === null) continue;

    const countedS = (message.unsigned(monitoring.durationMin) ?? 0) * 60;
    if (countedS > 0 && countedS <= longestDayS) counted = { from: time - countedS, to: time };
    const date =
      counted && counted.from < time && time <= counted.to
        ? calendar.dateOf((counted.from + counted.to) / 2)
        : calendar.dateClosedBy(time);
    yield { serial: recording.serial, recorded_at: toInstant(time), activity, steps: total, date };
  }
}
