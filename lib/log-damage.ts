import type { EventSet } from './contracts/event-log.ts';

export const damageCure =
  'Run `shenasctl mesh sync` while a paired device that has it is on, or put back the log folder from a backup.';

/** Null when nothing is damaged. */
export function describeDamage(damaged: EventSet = {}): string | null {
  const events = Object.entries(damaged).flatMap(([log, seqs]) => seqs.map((seq) => `${seq} of log ${log}`));
  if (events.length === 0) return null;
  return `Event ${events[0]} is damaged${events.length > 1 ? `, the first of ${events.length}` : ''}.`;
}
