import type { PipeSchedule, PipeStatus } from '../../../lib/contracts/syncing.ts';
import { dayMs, minuteMs, msToInstant } from './clock.ts';
import type { Entry } from './roster.ts';
import { dueMs, intervalOf } from './timing.ts';

export type Verdict = Pick<PipeStatus, 'state' | 'advice'>;

const staleWhenOffMs = 7 * dayMs;

export function nextRunMs({ pipe, record, obstacle }: Entry): number | null {
  return obstacle ? null : dueMs(pipe, record);
}

export function scheduleOf(entry: Entry): PipeSchedule {
  const next = nextRunMs(entry);
  return { ...intervalOf(entry.pipe, entry.record), nextRunAt: next === null ? null : msToInstant(next) };
}

/** When a pipe's last success grows too old: after two intervals, but not within a day. */
export function staleAtMs({ pipe, record }: Entry): number {
  if (record.lastSuccessAt === null) return -Infinity;
  const { minutes } = intervalOf(pipe, record);
  const freshMs = minutes === null ? staleWhenOffMs : Math.max(2 * minutes * minuteMs, dayMs);
  return Date.parse(record.lastSuccessAt) + freshMs;
}

export function verdictOn(entry: Entry, nowMs: number): Verdict {
  const { pipe, record, obstacle } = entry;
  if (record.running) return { state: 'running', advice: null };
  if (record.needsSignIn) {
    const refusal = record.runs.find(({ outcome }) => outcome === 'needs-sign-in')?.error;
    const advice = refusal ?? `The source refused the credentials. Run \`shenasctl pipe auth ${pipe.name}\`.`;
    return { state: 'needs-sign-in', advice };
  }
  if (obstacle) return obstacle;
  if (record.failures > 0 && record.lastFailure)
    return { state: 'failing', advice: record.lastFailure.error };
  if (nowMs < staleAtMs(entry)) return { state: 'ok', advice: null };
  const cause = record.lastSuccessAt
    ? `It has not synced since ${record.lastSuccessAt.slice(0, 10)}`
    : 'It has not synced yet';
  const orTurnOn = record.choice === 'off' ? `, or \`shenasctl pipe schedule ${pipe.name} default\`` : '';
  return { state: 'stale', advice: `${cause}. Run \`shenasctl pipe sync ${pipe.name}\`${orTurnOn}.` };
}

export function liveStatus(entry: Entry, nowMs: number): Omit<PipeStatus, 'newestDate'> {
  const { pipe, record } = entry;
  return {
    name: pipe.name,
    title: pipe.title,
    input: 'live',
    ...verdictOn(entry, nowMs),
    lastSuccessAt: record.lastSuccessAt,
    lastFailure: record.lastFailure,
    schedule: scheduleOf(entry),
    lastRun: record.runs[0] ?? null,
  };
}
