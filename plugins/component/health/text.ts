import { formatMinutes, formatNumber } from '@shenas/sdk/browser';

const clock = new Intl.DateTimeFormat(undefined, { timeStyle: 'medium' });
const dayAndClock = new Intl.DateTimeFormat(undefined, { dateStyle: 'short', timeStyle: 'medium' });

export function formatMs(ms: number): string {
  if (ms < 1000) return `${formatNumber(ms, ms < 10 ? 1 : 0)} ms`;
  return ms < 120_000 ? `${formatNumber(ms / 1000, ms < 10_000 ? 1 : 0)} s` : formatMinutes(ms / 60_000);
}

/** With its day, unless that is today. */
export function formatMoment(instant: string | number): string {
  const moment = new Date(instant);
  if (Number.isNaN(moment.getTime())) return '';
  return (moment.toDateString() === new Date().toDateString() ? clock : dayAndClock).format(moment);
}
