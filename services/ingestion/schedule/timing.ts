import type { Plugin } from '../../../lib/contracts/plugin-manager.ts';
import { longestIntervalMinutes, type PipeSchedule } from '../../../lib/contracts/syncing.ts';
import { minuteMs } from './clock.ts';
import type { SyncRecord } from './record.ts';

export type Interval = Omit<PipeSchedule, 'nextRunAt'>;

const usualMinutes = 6 * 60;
/** Time for the person, or a script, to run the first sync and read its report. */
const firstRunMinutes = 5;
const resumeMinutes = 1;
const firstRetryMinutes = 15;
const longestRetryMinutes = 6 * 60;

export function intervalOf({ schedule }: Plugin, { choice }: SyncRecord): Interval {
  const leastMinutes = Math.min(schedule?.leastMinutes ?? 1, longestIntervalMinutes);
  const bounded = (minutes: number): number =>
    Math.min(Math.max(minutes, leastMinutes), longestIntervalMinutes);
  const defaultMinutes = bounded(schedule?.minutes ?? usualMinutes);
  const minutes = choice === 'off' ? null : choice === 'default' ? defaultMinutes : bounded(choice);
  return { choice, minutes, defaultMinutes, leastMinutes };
}

/** Counted from the last run's end, so that any number of missed runs are made up by one. */
export function dueMs(pipe: Plugin, record: SyncRecord): number | null {
  const { minutes, leastMinutes } = intervalOf(pipe, record);
  if (minutes === null || record.needsSignIn || record.running) return null;
  const backoff = firstRetryMinutes * 2 ** (record.failures - 1);
  const waitMinutes = {
    'set-up': firstRunMinutes,
    success: minutes,
    interruption: resumeMinutes,
    failure: Math.max(leastMinutes, Math.min(backoff, Math.max(minutes, longestRetryMinutes))),
  }[record.wait.after];
  return record.wait.fromMs + waitMinutes * minuteMs;
}
